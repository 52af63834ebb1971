/* A fork after the library was loaded changes the process id. One before that is known to the
 * kernel, and matters if the host had loaded libgomp already. */
#define _GNU_SOURCE
#include "base/fork.h"

#include <fcntl.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    FLAGS_FIELD = 9,           /* of /proc/self/stat */
    FORKED_WITHOUT_EXEC = 0x40 /* PF_FORKNOEXEC */
};

/* Written once, as the library loads; 0 if no process may use the runtime. */
static pid_t owner;

static bool was_forked(void) {
    char line[256] = {0};
    int file = open("/proc/self/stat", O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    ssize_t length = read(file, line, sizeof line - 1);
    (void)close(file);
    /* The second field is a name in brackets, and may hold anything. */
    const char *at = length > 0 ? strrchr(line, ')') : NULL;
    for (int field = 2; at && field < FLAGS_FIELD; field++)
        at = strchr(at + 1, ' ');
    return at && strtoul(at, NULL, 10) & FORKED_WITHOUT_EXEC;
}

enum {
    LIBRARY_FIRST = 1,
    RUNTIME_FIRST = 2
};

/* Objects come in the order of their loading, and each before those that it brought in. */
static int find_first(struct dl_phdr_info *object, size_t size, void *data) {
    (void)size;
    for (const ElfW(Phdr) *part = object->dlpi_phdr; part < object->dlpi_phdr + object->dlpi_phnum;
         part++)
        if (part->p_type == PT_LOAD &&
            (ElfW(Addr))data - object->dlpi_addr - part->p_vaddr < part->p_memsz)
            return LIBRARY_FIRST;
    return strstr(object->dlpi_name, "libgomp") ? RUNTIME_FIRST : 0;
}

__attribute__((constructor)) static void note_owner(void) {
    owner = dl_iterate_phdr(find_first, &owner) == RUNTIME_FIRST && was_forked() ? 0 : getpid();
}

bool mf_runtime_is_inherited(void) {
    return getpid() != owner;
}
