/* Meshes and 3MF hold sRGB-encoded colours, and glTF linear ones. */
#ifndef MF_ASSETS_COLOR_H
#define MF_ASSETS_COLOR_H

/* From 0 to 1; NaN gives 0. */
static inline double mf_saturate(double value) {
    return value > 0 ? (value < 1 ? value : 1) : 0;
}

/* The transfer functions of IEC 61966-2-1, after mf_saturate(). They keep 0 and 1 exactly. */
double mf_srgb_from_linear(double value);
double mf_linear_from_srgb(double value);

#endif
