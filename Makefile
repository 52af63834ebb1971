CFLAGS ?= -O2 -g
FLAGS = -std=c11 -D_DEFAULT_SOURCE -Iinclude -Ilib -fopenmp -fPIC -fvisibility=hidden -Wall -Wextra \
	-Wconversion $(CFLAGS) -ffp-contract=off -fno-math-errno
OBJECTS = $(patsubst %.c,build/%.o,$(wildcard lib/*/*.c))

build/libmeshfix.a: $(OBJECTS)
	rm -f $@ && $(AR) rcs $@ $^

build/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) -MMD -MP -c $< -o $@

build/tests/%: tests/%.c build/libmeshfix.a
	@mkdir -p $(@D)
	$(CC) $(FLAGS) -Itests $^ $(wildcard tests/support/*.c) -lcmocka -lmpfr -lgmp -lm -o $@

-include $(OBJECTS:.o=.d)
