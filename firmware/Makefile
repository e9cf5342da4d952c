# Builds NAME/NAME.hex from NAME/NAME.c for an Arduino Uno. With OUT=DIR the
# results go there instead. The hex files kept here come from Debian 12's
# gcc-avr 5.4.0; another compiler gives other bytes.

OUT ?= .
NAMES := $(patsubst %/,%,$(dir $(wildcard */*.c)))
CFLAGS := -mmcu=atmega328p -DF_CPU=16000000UL -std=gnu11 -Os -Wall -Wextra -Werror

all: $(foreach name,$(NAMES),$(OUT)/$(name)/$(name).hex)

$(OUT)/%.hex: %.c Makefile
	mkdir -p $(dir $@)
	avr-gcc $(CFLAGS) -o $(@:.hex=.elf) $<
	avr-objcopy -O ihex -j .text -j .data $(@:.hex=.elf) $@
	rm $(@:.hex=.elf)

.PHONY: all
