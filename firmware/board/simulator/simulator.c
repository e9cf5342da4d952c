/*
 * Runs a program on libsimavr's ATmega328P, for the package board. It is a
 * process of its own because libsimavr is under the GPL.
 *
 * Each line of input is a command. Times are in cycles since the start.
 *
 *   flash N BYTE     set a cell of the program, while the power is off
 *   run CYCLE        run until then, or until something comes out
 *   uart BYTE        a byte has arrived
 *   pin N LEVEL      drive an input; N is 8 * port + bit, and port B is 0
 *   analog N MV      hold input AN at that many millivolts
 *   eeprom N BYTE    set a cell
 *   hang             trap the program in a loop with interrupts off
 *   off, on          cut the power, which spares only the EEPROM, or restore it
 *
 * Only run answers, with any of these lines, and the last always:
 *
 *   uart CYCLE BYTE
 *   pin CYCLE STATE  STATE is 4 * N + (0 low, 1 high, 2 not driven)
 *   format CYCLE F   F is 65536 * cycles in a bit + UCSR0C, or 0 with the UART off
 *   crash CYCLE PC
 *   at CYCLE 0
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <simavr/avr_adc.h>
#include <simavr/avr_eeprom.h>
#include <simavr/avr_extint.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>

enum { PORTS = 3, ANALOG_INPUTS = 6, EEPROM_SIZE = 1024, FLASH_SIZE = 32768, MILLIVOLTS = 5000 };
enum { FIRST_PIN_REGISTER = 0x23, UCSR0A = 0xc0, UCSR0B, UCSR0C, UBRR0L = 0xc4, UBRR0H };
enum { DOUBLE_SPEED = 0x02, ENABLED = 0x18, PARITY = 0x20, TWO_STOPS = 0x08 };

static avr_t *avr; /* NULL while the power is off */
static uint64_t origin, stop;
static uint8_t image[FLASH_SIZE], eeprom[EEPROM_SIZE];
static uint32_t image_size, analog[ANALOG_INPUTS];
static uint64_t uart_format; /* as last reported */
static uint8_t held[PORTS], levels[PORTS]; /* the inputs that we drive, and how */
static uint8_t directions[PORTS], outputs[PORTS]; /* as last reported */
static FILE *out;

static uint64_t now(void) { return origin + (avr ? avr->cycle : 0); }

static void report(const char *what, uint64_t value)
{
	fprintf(out, "%s %" PRIu64 " %" PRIu64 "\n", what, now(), value);
	stop = now();
}

/* Pins are read from the registers, as simavr's signals tell nothing of a reset. */
static void watch_pins(void)
{
	for (int port = 0; port < PORTS; port++) {
		uint8_t ddr = avr ? avr->data[FIRST_PIN_REGISTER + 3 * port + 1] : 0;
		uint8_t high = avr ? avr->data[FIRST_PIN_REGISTER + 3 * port + 2] & ddr : 0;
		uint8_t changed = (ddr ^ directions[port]) | (high ^ outputs[port]);
		for (int bit = 0; changed >> bit; bit++)
			if (changed >> bit & 1)
				report("pin", 4 * (8 * port + bit) + (ddr >> bit & 1 ? high >> bit & 1 : 2));
		directions[port] = ddr;
		outputs[port] = high;
	}
}

static void drive_inputs(int port)
{
	avr_ioport_external_t external = {.name = 'B' + port, .mask = held[port], .value = levels[port]};
	avr_ioctl(avr, AVR_IOCTL_IOPORT_SET_EXTERNAL('B' + port), &external); /* or a pull-up would win */
	for (int bit = 0; bit < 8; bit++)
		if (held[port] >> bit & 1)
			avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('B' + port), bit), levels[port] >> bit & 1);
}

static avr_irq_t *uart_irq(int which) { return avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), which); }

static uint64_t cycles_per_bit(void)
{
	unsigned divisor = (avr->data[UBRR0H] & 0x0f) << 8 | avr->data[UBRR0L];
	return (divisor + 1) * (avr->data[UCSR0A] & DOUBLE_SPEED ? 8 : 16);
}

static avr_uart_t *uart(void)
{
	avr_io_t *io = avr->io_port;
	while (strcmp(io->kind, "uart") != 0)
		io = io->next;
	return (avr_uart_t *)io;
}

/* simavr always counts a parity bit, which would make a full line overflow. */
static void mend_uart(void)
{
	uint8_t layout = avr->data[UCSR0C];
	unsigned bits = 1 + 5 + (layout >> 1 & 3) + !!(layout & PARITY) + (layout & TWO_STOPS ? 2 : 1);
	uart()->cycles_per_byte = bits * cycles_per_bit();
	uart()->flags = 0; /* or it prints, and sleeps by the wall clock */
}

/* simavr holds a byte back for a character's time, which this one has already spent on its wire. */
static void receive(uint8_t byte)
{
	uart()->cycles_per_byte = 1;
	avr_raise_irq(uart_irq(UART_IRQ_INPUT), byte);
	mend_uart();
}

static void watch_uart(void)
{
	uint64_t format = avr && avr->data[UCSR0B] & ENABLED ? cycles_per_bit() << 16 | avr->data[UCSR0C] : 0;
	if (format == uart_format)
		return;
	uart_format = format;
	report("format", format);
	if (avr)
		mend_uart();
}

static void drive_analog(int input)
{
	avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0 + input), analog[input]);
}

static void transmitted(avr_irq_t *irq, uint32_t value, void *unused) { report("uart", value & 0xff); }
static void never_sleep(avr_t *a, avr_cycle_count_t cycles) {}
static avr_cycle_count_t nothing(avr_t *a, avr_cycle_count_t when, void *unused) { return 0; }

static void after_reset(void)
{
	/* Otherwise simavr polls a low PD2 or PD3 at every cycle, asleep or not. */
	avr_extint_set_strict_lvl_trig(avr, 0, 0);
	avr_extint_set_strict_lvl_trig(avr, 1, 0);
	mend_uart();
	for (int input = 0; input < ANALOG_INPUTS; input++)
		drive_analog(input);
	for (int port = 0; port < PORTS; port++) {
		for (int bit = 0; bit < 8; bit++) /* as its register now is; it passes on only changes */
			avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('B' + port), bit)->value = 0;
		drive_inputs(port);
	}
}

static void power_on(void)
{
	avr = avr_make_mcu_by_name("atmega328p");
	avr_init(avr);
	avr->frequency = 16000000;
	avr->vcc = avr->avcc = avr->aref = MILLIVOLTS;
	avr->sleep = never_sleep;
	avr_loadcode(avr, image, image_size, 0);
	avr_ioctl(avr, AVR_IOCTL_EEPROM_SET, &(avr_eeprom_desc_t){eeprom, 0, EEPROM_SIZE});
	avr_irq_register_notify(uart_irq(UART_IRQ_OUTPUT), transmitted, NULL);
	after_reset();
}

static void power_off(void)
{
	avr_ioctl(avr, AVR_IOCTL_EEPROM_GET, &(avr_eeprom_desc_t){eeprom, 0, EEPROM_SIZE});
	origin = now();
	avr_terminate(avr);
	avr = NULL;
}

static void run(void)
{
	watch_pins();
	watch_uart();
	if (!avr && origin < stop)
		origin = stop;
	for (uint64_t alarm = 0; now() < stop; watch_pins(), watch_uart()) {
		if (avr->state == cpu_Done || avr->state == cpu_Crashed) { /* only time passes */
			origin += stop - now();
			break;
		}
		if (alarm != stop) { /* a sleeping processor skips to its next timer */
			alarm = stop;
			avr_cycle_timer_register(avr, stop - now(), nothing, NULL);
			mend_uart();
		}
		uint64_t before = now();
		if (avr_run(avr) == cpu_Crashed)
			report("crash", avr->pc);
		if (avr->pc == 0) { /* the watchdog's reset, which forgets timers and inputs */
			if (now() < before)
				origin = before - avr->cycle;
			alarm = 0;
			after_reset();
		}
	}
	fprintf(out, "at %" PRIu64 " 0\n", now());
	fflush(out);
}

static void hang(void)
{
	static const uint8_t loop[] = {0xf8, 0x94, 0xff, 0xcf}; /* cli; rjmp . */
	avr->pc = avr->flashend + 1 - 2 * sizeof loop;
	memcpy(avr->flash + avr->pc, loop, sizeof loop);
	avr->state = cpu_Running;
}

int main(void)
{
	/* libsimavr prints on standard output, so the answers take a copy of it. */
	out = fdopen(dup(STDOUT_FILENO), "w");
	if (!out || dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
		return 1;
	memset(image, 0xff, sizeof image);
	memset(eeprom, 0xff, sizeof eeprom);
	for (char line[80], verb[8]; fgets(line, sizeof line, stdin);) {
		uint64_t a = 0, b = 0;
		sscanf(line, "%7s %" SCNu64 " %" SCNu64, verb, &a, &b);
		if (strcmp(verb, "run") == 0) {
			stop = a;
			run();
		} else if (strcmp(verb, "pin") == 0 && a < 8 * PORTS) {
			held[a / 8] |= 1 << a % 8;
			levels[a / 8] = (levels[a / 8] & ~(1 << a % 8)) | (b & 1) << a % 8;
			if (avr)
				drive_inputs(a / 8);
		} else if (strcmp(verb, "flash") == 0 && a < FLASH_SIZE && !avr) {
			image[a] = b;
			if (a >= image_size)
				image_size = a + 1;
		} else if (strcmp(verb, "analog") == 0 && a < ANALOG_INPUTS) {
			analog[a] = b;
			if (avr)
				drive_analog(a);
		} else if (strcmp(verb, "eeprom") == 0 && !avr) {
			eeprom[a % EEPROM_SIZE] = b;
		} else if (strcmp(verb, "on") == 0 && !avr) {
			power_on();
		} else if (strcmp(verb, "off") == 0 && avr) {
			power_off();
		} else if (strcmp(verb, "uart") == 0 && avr) {
			receive(a);
		} else if (strcmp(verb, "hang") == 0 && avr) {
			hang();
		}
	}
	return 0;
}
