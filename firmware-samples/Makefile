# A sample is a folder with a main.c. Its other .c, .S and .h files are used too, and its gcc.options if it has one.
# Those named radio-* are also built with the driver in radio/, and those named tirtos-* with tirtos/, which has its own
# start-up code and layout.
CC = arm-none-eabi-gcc
OBJCOPY = arm-none-eabi-objcopy
SHA256 = $(if $(shell command -v sha256sum),sha256sum,shasum -a 256)
TOOLCHAIN = $(patsubst %/bin/,%,$(dir $(realpath $(shell command -v $(CC)))))

# gcc runs in the repository's root, so that gdb finds the sources from there and no absolute path gets in.
from_root = $(addprefix firmware-samples/,$1)
FLAGS = @firmware-samples/common/gcc.options -Ifirmware-samples/common \
    -Wall -Wextra -Werror -fdebug-prefix-map="$(TOOLCHAIN)"=toolchain -fdebug-prefix-map="$$PWD"=.

SAMPLES = $(patsubst %/main.c,%,$(wildcard */main.c))
shared = common/* $(if $(filter radio-%,$1),radio/*) $(if $(filter tirtos-%,$1),tirtos/*)
inputs = $(sort $(wildcard $(call shared,$1) $(addprefix $1/,*.c *.S *.h gcc.options)))

LAYOUT = -Tfirmware-samples/common/cc26x0.ld
tirtos-%.elf: LAYOUT = -Tfirmware-samples/tirtos/tirtos.ld -Ifirmware-samples/tirtos -Ifirmware-samples/$(@D)
tirtos-%.elf: REPLACED = common/startup.c

.PHONY: all $(SAMPLES)
.DELETE_ON_ERROR:
.SECONDEXPANSION:

all: $(SAMPLES)
$(SAMPLES): $$@/$$@.elf

# The section .sources holds a hash of the inputs, by which a test tells that the committed file is up to date.
%.elf: $$(call inputs,$$(@D)) Makefile
	cd .. && $(CC) $(FLAGS) $(addprefix @,$(call from_root,$(wildcard $(@D)/gcc.options))) $(LAYOUT) \
	    -o $(call from_root,$@ $(filter-out $(REPLACED),$(filter %.c %.S,$^)))
	@cat $(call inputs,$(@D)) | $(SHA256) | cut -c1-64 > $@.sources
	@$(OBJCOPY) --add-section .sources=$@.sources $@ && rm $@.sources && chmod -x $@
