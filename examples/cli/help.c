/* The text of --help, from the tables of commands and flags. */
#include "flags.h"

#include <stdio.h>

static void print_entry(const char *name, const char *rest, int column, const char *purpose) {
    int width = printf("  %s%s%s", name, rest ? " " : "", rest ? rest : "");
    if (width >= column - 1) {
        putchar('\n');
        width = 0;
    }
    printf("%*s%s\n", column - width, "", purpose);
}

void print_help(void) {
    puts("Usage: meshfix-cli COMMAND [FLAGS] FILES\n"
         "Exact booleans and repair of triangle meshes, certified clean as written.\n"
         "\nCommands:");
    for (const cli_command *at = cli_commands; at < cli_commands + cli_command_count; at++)
        print_entry(at->name, at->synopsis, 30, at->purpose);
    puts("\nFlags (distances are in the model's units):");
    for (const cli_flag *at = cli_flags; at < cli_flags + cli_flag_count; at++)
        print_entry(at->name, at->value, 22, at->purpose);
    puts("\nFormats: STL, OBJ, OFF, PLY, VTK; read only: Gmsh, Medit, TetGen."
#ifdef CLI_HAS_ASSETS
         "\nThrough libmeshfix-assets: glTF, GLB, 3MF."
#endif
         "\n\nExamples:\n"
         "  meshfix-cli check a.stl -o faults.ply\n"
         "  meshfix-cli repair a.stl -o printable.stl\n"
         "  meshfix-cli union a.stl b.stl -o both.obj\n"
         "  meshfix-cli difference a.stl b.stl --rotate 0,0,1,30 --translate 1,0,0 -o cut.stl\n"
         "  meshfix-cli csg '(A|B)-C' a.stl b.stl c.stl -o part.ply --json\n"
         "  meshfix-cli split a.stl --plane 0,0,1,0.5 --each-part -o half.stl\n"
         "  meshfix-cli resolve - --format off -o - <a.stl >clean.off\n"
         "\nExit status: 0 on success, 1 if check finds the mesh not clean, 2 on an error.\n"
         "An error leaves an existing output file as it was.");
}
