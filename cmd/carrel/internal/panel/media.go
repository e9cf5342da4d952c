package panel

import (
	"bytes"
	"image"
	"image/draw"
	"image/png"
	"net/http"
	"strconv"
	"time"

	"github.com/carrel/carrel/devices"
)

// serveSlide sends what a projector, or the microfiche, is showing now.
func serveSlide(w http.ResponseWriter, r *http.Request, t *tab) error {
	var picture *image.RGBA
	err := t.lesson.call(func() error {
		source := t.slide(r.PathValue("projector"))
		if source == nil {
			return errGone
		}
		picture = image.NewRGBA(source.Bounds()) // a copy, to be encoded while the lesson goes on
		draw.Draw(picture, picture.Rect, source, picture.Rect.Min, draw.Src)
		return nil
	})
	if err != nil {
		return err
	}
	var buf bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&buf, picture); err != nil {
		return err
	}
	send(w, "image/png", buf.Bytes())
	return nil
}

func (t *tab) slide(projector string) image.Image {
	st := t.shown()
	if st == nil {
		return nil
	}
	plato, isPLATO := st.Terminal().(plasmaTerminal)
	if isPLATO && projector == "fiche" && plato.Microfiche().Projected() != nil {
		return plato.Microfiche().Projected()
	}
	if i, err := strconv.Atoi(projector); err == nil && i >= 0 && i < len(st.Projectors()) {
		if p, ok := st.Projectors()[i].(devices.Picture); ok {
			return p.Image()
		}
	}
	return nil
}

// serveAudio sends the clip that the audio unit is playing.
func serveAudio(w http.ResponseWriter, r *http.Request, t *tab) error {
	var wav []byte
	err := t.lesson.call(func() (err error) {
		if st := t.shown(); st != nil {
			if plato, ok := st.Terminal().(plasmaTerminal); ok {
				if m, playing := plato.Audio().Playing(); playing && m.Clip != nil {
					wav, err = m.Clip.WAV()
					return err
				}
			}
		}
		return errGone
	})
	if err == nil {
		w.Header().Set("Content-Type", "audio/wav")
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(wav))
	}
	return err
}
