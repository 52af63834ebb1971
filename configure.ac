# Finds the compiler and the libraries, and writes config.mk for the Makefile. The version has one
# home, in the public header.
m4_define([meshfix_version], m4_esyscmd_s([sed -n 's/^#define MESHFIX_VERSION_[A-Z]* //p' \
    include/meshfix/context.h | paste -sd. -]))
AC_PREREQ([2.69])
AC_INIT([libmeshfix], meshfix_version)
AC_CONFIG_SRCDIR([include/meshfix/meshfix.h])
AC_SUBST([CONFIGURE_FLAGS], [`printf '%s\n' "$ac_configure_args" | sed 's/\\$/&&/g'`])

AC_ARG_ENABLE([avx2], AS_HELP_STRING([--disable-avx2], [leave out the code paths for AVX2]))
AC_ARG_ENABLE([assets], AS_HELP_STRING([--disable-assets],
    [do not build libmeshfix-assets (glTF and 3MF), even if its libraries are found]))
AC_ARG_ENABLE([werror], AS_HELP_STRING([--enable-werror], [treat warnings as errors]))
AC_ARG_ENABLE([sanitizers], AS_HELP_STRING([--enable-sanitizers@<:@=LIST@:>@],
    [build with -fsanitize=LIST (address,undefined) and the costly invariant checks]))

: "${CFLAGS=-O3 -g}"
AC_PROG_CC
AC_CHECK_TOOL([AR], [ar], [ar])
AC_ARG_VAR([PKG_CONFIG], [the pkg-config program])
AC_ARG_VAR([PKG_CONFIG_PATH], [more folders for pkg-config to search])
AC_CHECK_TOOL([PKG_CONFIG], [pkg-config], [false])

AC_MSG_CHECKING([for IEEE arithmetic])
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[#include "$srcdir/lib/base/floating.h"]])],
    [AC_MSG_RESULT([yes])],
    [AC_MSG_ERROR([exact predicates need strict doubles: no -ffast-math, -Ofast or x87 arithmetic])])

AC_DEFUN([MESHFIX_NEED], [
    AC_CHECK_HEADER([$1.h], [], [AC_MSG_ERROR([$1.h is missing: run 'make setup'])])
    AC_CHECK_LIB([$1], [$2], [LIBS="-l$1 $LIBS"],
        [AC_MSG_ERROR([lib$1 is missing: run 'make setup'])])])
LIBS="-lm $LIBS"
MESHFIX_NEED([gmp], [__gmpn_mul])
MESHFIX_NEED([mpfr], [mpfr_custom_init])

AC_OPENMP
AS_IF([test "$enable_openmp" != no && test "$ac_cv_prog_c_openmp" = unsupported],
    [AC_MSG_ERROR([$CC has no OpenMP: install its runtime, or pass --disable-openmp])])

asset_modules="libzip expat"
AC_CHECK_HEADER([jsmn.h])
AC_MSG_CHECKING([whether to build libmeshfix-assets])
AS_IF([test "$enable_assets" != no && test "$ac_cv_header_jsmn_h" = yes &&
       $PKG_CONFIG --exists $asset_modules],
    [AC_SUBST([ASSETS], [yes])
     AC_SUBST([ASSET_MODULES], [$asset_modules])
     AC_SUBST([ASSET_CFLAGS], [`$PKG_CONFIG --cflags $asset_modules`])
     AC_SUBST([ASSET_LIBS], [`$PKG_CONFIG --libs $asset_modules`])],
    [test "$enable_assets" = yes],
    [AC_MSG_ERROR([libmeshfix-assets needs jsmn, libzip and expat: run 'make setup'])])
AC_MSG_RESULT([${ASSETS:-no}])

AC_SUBST([FEATURE_FLAGS])
AC_SUBST([SANITIZER_FLAGS])
AS_IF([test "$enable_avx2" = no], [FEATURE_FLAGS="$FEATURE_FLAGS -DMF_NO_AVX2"])
AS_IF([test "$enable_werror" = yes], [FEATURE_FLAGS="$FEATURE_FLAGS -Werror"])
AS_IF([test "$enable_sanitizers" = yes], [enable_sanitizers=address,undefined])
AS_IF([test "${enable_sanitizers:-no}" != no],
    [FEATURE_FLAGS="$FEATURE_FLAGS -DMF_CHECKED"
     SANITIZER_FLAGS="-fsanitize=$enable_sanitizers -fno-sanitize-recover=all -fno-omit-frame-pointer"])

# Run in the source folder, this configures build/. Run elsewhere, it configures that folder and
# leaves a Makefile there which calls the real one.
AS_IF([test "$srcdir" = .],
    [AC_CONFIG_FILES([build/config.mk:pkgconfig/config.mk.in])],
    [AC_CONFIG_FILES([config.mk:pkgconfig/config.mk.in Makefile:pkgconfig/forward.mk.in])])
AC_OUTPUT
AS_IF([test "$srcdir" = .], [rm -f config.status && mv config.log build/])
