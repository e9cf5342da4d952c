package media

import (
	"encoding/binary"
	"errors"
	"time"
)

// WAVLength returns how long a WAV file plays.
func WAVLength(data []byte) (time.Duration, error) {
	if len(data) < 12 || string(data[:4]) != "RIFF" || string(data[8:12]) != "WAVE" {
		return 0, errors.New("not a WAV file")
	}
	var bytesPerSecond uint32
	for rest := data[12:]; len(rest) >= 8; {
		size := int(min(uint64(binary.LittleEndian.Uint32(rest[4:])), uint64(len(rest)-8)))
		switch id := string(rest[:4]); {
		case id == "fmt " && size >= 12:
			bytesPerSecond = binary.LittleEndian.Uint32(rest[16:])
		case id == "data" && bytesPerSecond > 0:
			return time.Duration(size) * time.Second / time.Duration(bytesPerSecond), nil
		}
		rest = rest[min(8+size+size&1, len(rest)):]
	}
	return 0, errors.New("this WAV file has no sound in it")
}
