// Package firmware has no Go in it but tests. The folders carousel and plato each
// hold a program in C for an Arduino Uno, its hex file and its wiring. The package
// board runs those, or your own, on a bus.
package firmware
