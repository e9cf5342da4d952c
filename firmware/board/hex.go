package board

import (
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"strings"
)

const flashSize = 32 << 10

// The kinds of record in Intel hex that matter here.
const (
	dataRecord    = 0
	endRecord     = 1
	segmentRecord = 2
	linearRecord  = 4
)

func readHexFile(path string) ([]byte, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	program, err := parseHex(string(text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return program, nil
}

// parseHex returns the flash from address 0 to the last byte that the text gives.
func parseHex(text string) ([]byte, error) {
	if strings.HasPrefix(text, "\x7fELF") {
		return nil, errors.New("this is an ELF file: make hex of it with \"avr-objcopy -O ihex\"")
	}
	var program []byte
	var base int64
	for i, line := range strings.Split(strings.TrimPrefix(text, "\ufeff"), "\n") {
		line = strings.TrimSpace(line)
		if line == "" {
			continue
		}
		kind, offset, data, err := parseRecord(line)
		switch address := base + offset; {
		case err != nil:
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		case kind == endRecord && len(program) == 0:
			return nil, errors.New("it holds no program")
		case kind == endRecord:
			return program, nil
		case kind == segmentRecord && len(data) == 2:
			base = int64(data[0])<<12 | int64(data[1])<<4
		case kind == linearRecord && len(data) == 2:
			base = int64(data[0])<<24 | int64(data[1])<<16
		case kind == dataRecord && address+int64(len(data)) > flashSize:
			return nil, fmt.Errorf("line %d: address %#x is beyond an ATmega328P's 32 KiB of flash", i+1, address)
		case kind == dataRecord:
			for len(program) < int(address)+len(data) {
				program = append(program, 0xff)
			}
			copy(program[address:], data)
		}
	}
	return nil, errors.New("it has no end record, so it may have been cut short")
}

func parseRecord(line string) (kind byte, offset int64, data []byte, err error) {
	digits, hasColon := strings.CutPrefix(line, ":")
	record, err := hex.DecodeString(digits)
	if !hasColon || err != nil || len(record) < 5 || int(record[0]) != len(record)-5 {
		return 0, 0, nil, errors.New("this is not a record of Intel hex")
	}
	var sum byte
	for _, c := range record {
		sum += c
	}
	if sum != 0 {
		return 0, 0, nil, errors.New("the checksum is wrong")
	}
	return record[3], int64(record[1])<<8 | int64(record[2]), record[4 : len(record)-1], nil
}
