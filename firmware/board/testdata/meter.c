/*
 * A stranger's program: it polls, at 57600 baud 8E1. It answers 'v' with the top
 * eight bits of A1, 'b' with the state of a button on D2, and 'x' by crashing.
 * 'q' puts it to sleep for good, and anything else pulses D13 for 5 ms.
 */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <util/delay.h>

static void put(uint8_t c)
{
	loop_until_bit_is_set(UCSR0A, UDRE0);
	UDR0 = c;
}

int main(void)
{
	UCSR0B = _BV(RXEN0) | _BV(TXEN0);
	UBRR0 = 34;
	UCSR0A = _BV(U2X0);
	UCSR0C = _BV(UPM01) | _BV(UCSZ01) | _BV(UCSZ00);
	ADMUX = _BV(REFS0) | _BV(ADLAR) | 1;
	DDRB = _BV(PB5);
	for (;;) {
		loop_until_bit_is_set(UCSR0A, RXC0);
		switch (UDR0) {
		case 'v':
			ADCSRA = _BV(ADEN) | _BV(ADSC) | 7;
			loop_until_bit_is_clear(ADCSRA, ADSC);
			put(ADCH);
			break;
		case 'b':
			put(PIND & _BV(PD2) ? '0' : '1');
			break;
		case 'x':
			*(volatile uint8_t *)0x7000 = 1;
			break;
		case 'q':
			cli();
			sleep_enable();
			sleep_cpu();
			break;
		default:
			PORTB = _BV(PB5);
			_delay_ms(5);
			PORTB = 0;
		}
	}
}
