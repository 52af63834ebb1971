/* Each file is spelled as a pattern of words. A word such as "i7" is a number, written as text or,
 * in binary, as the type that its letter names. "/" is a line end that only text has. "@" is the
 * offset of the next "|". Any other word is text in both encodings, with "_" for a blank; one in
 * brackets has the form for text before its colon, and the binary form after it. In text,
 * "%" stands for an underscore. */
#include "support/volume_files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define GMSH_HEAD(version) "$MeshFormat\n" version "_ [0:1] _8\n [:i1] [:\n] $EndMeshFormat\n "
#define GMSH_DATA "$ElementData\n1\n\"$Nodes\"\n d0.5 / $EndElementData\n"
#define BOX "d0 d0 d-2 d1 d1 d1 "
#define VTK_HEAD(version)                                                                          \
    "#_vtk_DataFile_Version_" version "\n\n [ASCII:BINARY] \nDATASET_UNSTRUCTURED%GRID\n "         \
    "FIELD_FieldData_1\nTIME_1_1_double\n d3 \nPOINTS_5_float\n "                                  \
    "f0 f0 f0 f1 f0 f0 / f0 f1 f0 f0 f0 f1 f0 f0 f-2 \n "

static const char gmsh_2[] = GMSH_HEAD("2.2") /* its nodes are numbered with gaps */
    "$Nodes\n5\n i1 d0 d0 d0 / i2 d1 d0 d0 / i30 d0 d1 d0 / i4 d0 d0 d1 / i5 d0 d0 d-2 "
    "\n$EndNodes\n$Elements\n3\n [i1:i2] [i2:i1] i2 [:i1] i3 i1 i1 i2 i4 / "
    "[i2:i4] [i4:i2] i2 [:i2] i7 i1 i1 i2 i30 i4 / i3 [i4:] [i2:] i9 i1 i1 i2 i30 i5 "
    "\n$EndElements\n " GMSH_DATA;

static const char gmsh_4_0[] = GMSH_HEAD("4") /* its materials are geometric volumes */
    "$Entities\n l1 l0 l0 l2 / i1 " BOX "l0 / i7 " BOX "l0 l1 i-1 / i9 " BOX "l0 l0 "
    "\n$EndEntities\n$Nodes\n l2 l5 / i1 i2 i1 l1 / i1 d0 d0 d0 d0.5 d0.5 / i7 i3 i0 l4 / "
    "i2 d1 d0 d0 / i3 d0 d1 d0 / i4 d0 d0 d1 / i5 d0 d0 d-2 \n$EndNodes\n$Elements\n l3 l3 / "
    "i1 i2 i2 l1 / i1 i1 i2 i4 / i7 i3 i4 l1 / i2 i1 i2 i3 i4 / i9 i3 i4 l1 / i3 i1 i2 i3 i5 "
    "\n$EndElements\n";

static const char gmsh_4_1[] = GMSH_HEAD("4.1") /* its materials are physical groups */
    "$Entities\n l1 l0 l0 l2 / i1 d0 d0 d0 l0 / i1 " BOX "l2 i7 i8 l1 i-1 / i2 " BOX "l1 i9 l0 "
    "\n$EndEntities\n$Nodes\n l2 l5 l1 l5 / i1 i1 i1 l1 / l1 / d0 d0 d0 d0.5 / i3 i1 i0 l4 / "
    "l2 / l3 / l4 / l5 / d1 d0 d0 / d0 d1 d0 / d0 d0 d1 / d0 d0 d-2 \n$EndNodes\n$Elements\n "
    "l3 l3 l1 l3 / i2 i1 i2 l1 / l1 l1 l2 l4 / i3 i1 i4 l1 / l2 l1 l2 l3 l4 / i3 i2 i4 l1 / "
    "l3 l1 l2 l3 l5 \n$EndElements\n " GMSH_DATA;

static const char medit_1[] =
    "[#_model\nMeshVersionFormatted_:i1] i1 [\nDimension\n:i3] @ i3 | [\nVertices\n:i4] @ i5 / "
    "f0 f0 f0 i0 / f1 f0 f0 i0 / f0 f1 f0 i0 / f0 f0 f1 i0 / f0 f0 f-2 i0 | "
    "[\nCorners\n:i13] @ i1 / i4 | [\nHexahedra\n:i10] @ i0 | "
    "[\nTriangles\n:i6] @ i1 / i1 i2 i4 i3 | [\nTetrahedra\n:i8] @ i2 / i1 i2 i3 i4 i7 / "
    "i1 i2 i3 i5 i9 | [\nEnd\n:i54]";

static const char medit_4[] =
    "[MeshVersionFormatted_:i1] i4 [\nDimension_:i3] @@ i3 | [\nVertices\n:i4] @@ l5 / "
    "d0 d0 d0 l0 / d1 d0 d0 l0 / d0 d1 d0 l0 / d0 d0 d1 l0 / d0 d0 d-2 l0 | "
    "[\nTetrahedra\n:i8] @@ l2 / l1 l2 l3 l4 l7 / l1 l2 l3 l5 l9 | "
    "[\nTriangles\n:i6] @@ l1 / l1 l2 l4 l3 | [\nEnd\n:i54]";

static const char vtk_4[] = VTK_HEAD("4.2") /* other arrays come before the materials */
    "METADATA\nINFORMATION_1\nNAME_RANGE_LOCATION_vtkDataArray\nDATA_2_0_2\n\n"
    "CELLS_3_14\n i3 i0 i1 i3 / i4 i0 i1 i2 i3 / i4 i0 i1 i2 i4 \nCELL%TYPES_3\n i5 i10 i10 "
    "\nCELL%DATA_3\nSCALARS_heat_double\nLOOKUP%TABLE_default\n d0.5 d1.5 d2.5 "
    "\nSCALARS_labels_short_1\nLOOKUP%TABLE_default\n s3 s7 s9 \n";

static const char vtk_5[] = VTK_HEAD("5.1") /* cells are offsets into one list */
    "CELLS_4_11\nOFFSETS_vtktypeint64\n l0 l3 l7 l11 \nCONNECTIVITY_vtktypeint64\n "
    "l0 l1 l3 l0 l1 l2 l3 l0 l1 l2 l4 \nCELL%TYPES_3\n i5 i10 i10 \nCELL%DATA_3\n"
    "FIELD_FieldData_2\nrank_1_3_int\n i0 i0 i1 \nMaterialID_1_3_float\n f3 f7 f9 \n";

static const char *const tetgen[] = {
    "#_from_one\n5_3_0_1\n1_0_0_0_1\n2_1_0_0_1\n3_0_1_0_1\n4_0_0_1_1\n5_0_0_-2_1\n"
    "2_4_1\n\n1_1_2_3_4_7\n2_1_2_3_5_9\n#_end",
    "5\n0_0_0_0\n1_1_0_0\n2_0_1_0\n3_0_0_1\n4_0_0_-2\n2_4_2\n0_0_1_2_3_0.5_7.0\n1_0_1_2_4_0.5_9.0"};

static void store(volume_file *file, size_t at, uint64_t bits, size_t size) {
    for (size_t k = 0; k < size; k++)
        file->bytes[at + (file->big_endian ? size - 1 - k : k)] = (char)(bits >> 8 * k);
}

static void put_number(volume_file *file, char type, const char *digits) {
    if (!file->binary) {
        file->count += (size_t)sprintf(file->bytes + file->count, "%s ", digits);
        return;
    }
    double value = strtod(digits, NULL);
    uint64_t bits = (uint64_t)(int64_t)value;
    uint32_t short_bits;
    memcpy(&short_bits, &(float){(float)value}, sizeof short_bits);
    if (type == 'd')
        memcpy(&bits, &value, sizeof bits);
    size_t size = type == 's' ? 2 : type == 'i' || type == 'f' ? 4 : 8;
    store(file, file->count, type == 'f' ? short_bits : bits, size);
    file->count += size;
}

static void put_word(volume_file *file, const char *word) {
    if (*word && strchr("silfd", *word) && word[1] && strchr("-0123456789", word[1])) {
        put_number(file, *word, word + 1);
        return;
    }
    if (!strcmp(word, "/"))
        word = file->binary ? "" : "\n";
    for (; *word; word++)
        file->bytes[file->count++] = (char)(*word == '_' ? ' ' : *word == '%' ? '_' : *word);
}

static void spell(volume_file *file, const char *pattern) {
    size_t offset_at = 0, offset_size = 0;
    for (size_t length; *pattern; pattern += length + (pattern[length] == ' ')) {
        char word[512] = {0};
        memcpy(word, pattern, length = strcspn(pattern, " "));
        if (*word == '@') {
            offset_at = file->count;
            file->count += offset_size = file->binary ? length * 4 : 0;
        } else if (*word == '|') {
            store(file, offset_at, file->count, offset_size);
        } else if (*word == '[') {
            char *colon = strchr(word, ':');
            *colon = word[length - 1] = '\0';
            put_word(file, file->binary ? colon + 1 : word + 1);
        } else {
            put_word(file, word);
        }
    }
}

volume_file make_volume_file(size_t index) {
    /* clang-format off */
    const struct {
        meshfix_format format;
        const char *pattern;
        size_t encodings; /* text, then big-endian, then little-endian */
    } models[] = {
        {MESHFIX_FORMAT_GMSH, gmsh_2, 3},      {MESHFIX_FORMAT_GMSH, gmsh_4_0, 3},
        {MESHFIX_FORMAT_GMSH, gmsh_4_1, 3},    {MESHFIX_FORMAT_MEDIT, medit_1, 3},
        {MESHFIX_FORMAT_MEDIT, medit_4, 3},    {MESHFIX_FORMAT_VTK, vtk_4, 2},
        {MESHFIX_FORMAT_VTK, vtk_5, 2},        {MESHFIX_FORMAT_TETGEN, tetgen[0], 1},
        {MESHFIX_FORMAT_TETGEN, tetgen[1], 1}};
    /* clang-format on */
    size_t model = 0;
    while (index >= models[model].encodings)
        index -= models[model++].encodings;
    volume_file file = {models[model].format, index > 0, index == 1, 0, {0}};
    spell(&file, models[model].pattern);
    return file;
}
