/* Prints the hash of each operation of support/digest.h, and last the hash of them all.
 *
 *     hash THREADS */
#include "support/digest.h"

#include <inttypes.h>
#include <stdlib.h>

int main(int count, char **words) {
    meshfix_context_options options;
    meshfix_context_options_init(&options, sizeof options);
    options.threads = count > 1 ? strtoul(words[1], NULL, 10) : 0;
    meshfix_context *context;
    if (meshfix_context_create(&options, &context))
        return EXIT_FAILURE;
    uint64_t hash;
    digest_inputs inputs = make_digest_inputs(context);
    bool done = digest_operations(context, &inputs, stdout, &hash);
    if (done)
        printf("%016" PRIx64 "\n", hash);
    release_digest_inputs(&inputs);
    meshfix_context_release(context);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
