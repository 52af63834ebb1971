/* The namespaces and relationships of 3MF and of the packages that it is stored in. */
#ifndef MF_ASSETS_3MF_NAMES_H
#define MF_ASSETS_3MF_NAMES_H

#define MF_3MF_SCHEMAS "http://schemas.microsoft.com/3dmanufacturing/"
#define MF_3MF_CORE MF_3MF_SCHEMAS "core/2015/02"
#define MF_3MF_DRAFT_CORE MF_3MF_SCHEMAS "2013/01"
#define MF_3MF_MATERIALS MF_3MF_SCHEMAS "material/2015/02"
#define MF_3MF_PRODUCTION MF_3MF_SCHEMAS "production/2015/06"
#define MF_3MF_TRIANGLE_SETS MF_3MF_SCHEMAS "trianglesets/2021/07"
#define MF_3MF_MODEL_RELATIONSHIP MF_3MF_SCHEMAS "2013/01/3dmodel"
#define MF_3MF_TEXTURE_RELATIONSHIP MF_3MF_SCHEMAS "2013/01/3dtexture"
#define MF_3MF_PACKAGE "http://schemas.openxmlformats.org/package/2006/"
#define MF_3MF_USUAL_MODEL "3D/3dmodel.model"

#endif
