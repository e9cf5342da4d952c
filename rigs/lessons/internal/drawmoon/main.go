// Drawmoon draws the slides of the built-in lesson "moon" into a folder, and
// writes their dictionary from the same shapes, so that the two agree.
package main

import (
	"bytes"
	"fmt"
	"image/png"
	"log"
	"os"
	"path/filepath"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: drawmoon FOLDER")
	}
	if err := write(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func write(dir string) error {
	all := slides()
	for i, s := range all {
		var b bytes.Buffer
		if err := (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&b, s.draw()); err != nil {
			return err
		}
		name := filepath.Join(dir, "slides", fmt.Sprintf("%03d.png", i+1))
		if err := os.WriteFile(name, b.Bytes(), 0o644); err != nil {
			return err
		}
	}
	return os.WriteFile(filepath.Join(dir, "moon.dict"), []byte(dictionary(all)), 0o644)
}
