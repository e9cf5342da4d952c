package screen

import (
	"strings"
	"sync"
	"unicode"
)

// A Glyph is a character made of lines: paths through the dots of a cell.
type Glyph [][]Point

// A Lineset holds the glyphs of an alternate font, by slot.
type Lineset map[int]Glyph

// stroke draws a character in lines, at the pen's size and rotation. It
// reports false for one of the alternate font that the lineset lacks.
func (s *Screen) stroke(r rune, dx, dy int) bool {
	glyph := strokeFont()[r]
	if r >= AltFont {
		glyph = s.Lineset[int(r-AltFont)]
		if glyph == nil {
			return false
		}
	}
	s.flush()
	origin := s.Place().Add(s.Transform(Point{Y: s.sink()}))
	place := func(p Point) Point { return origin.Add(s.Transform(p.Add(Pt(dx, dy)))) }
	draw := func() {
		for _, path := range glyph {
			for i := range max(len(path)-1, 1) {
				s.segment(place(path[i]), place(path[min(i+1, len(path)-1)]))
			}
		}
	}
	if r >= AltFont {
		draw() // a lineset is as quick as its author made it
	} else {
		s.slowly(SizedCharacter, s.Place(), draw)
	}
	return true
}

// baseline is the row of a cell that letters stand on.
const baseline = 4

// sink returns how far a cell must move, before it is sized, for its baseline
// to stay where that of unsized writing is, as it does on a real host.
func (p *Pen) sink() float64 {
	if p.SizeY == 0 {
		return 0
	}
	return baseline/p.SizeY - baseline
}

// strokes is Carrel's own line font. Each entry is a character and its paths,
// separated by slashes; a point is two hexadecimal digits, x and y. Letters
// stand on y = 3, small ones reach 8 and capitals 12. See height for how
// that fits a cell.
const strokes = "" +
	"A03092c4c6963/0767 B030c4c6b694808/4867644303 C6a4c2c0a05234365 D030c3c6a653303 E6c0c0363/0848 F6c0c03/0848 " +
	"G6a4c2c0a052353646737 H030c/0868/6c63 I1353/333c/1c5c J051333555c/3c6c K030c/6c07/2863 L0c0363 M030c376c63 " +
	"N030c636c O23050a2c4c6a654323 P030c5c6b685707 Q4323050a2c4c6a6543/3562 R030c5c6b685707/3763 " +
	"S6b5c1c0b0918586764531304 T0c6c/3c33 U0c052343656c V0c336c W0c1338536c X036c/0c63 Y0c386c/3833 Z0c6c0363 " +
	"a184857531304051656/5363 b0c034365664808 c682806052363 d6c632305062868 e066667581807041353 f232b3c5c/0848 " +
	"g632305062868615010 h0c03/0628586763 i283833/2343/3a3b j3848413010/4a4b k0c03/5805/2663 l2c3c33/2343 " +
	"m0308/0718283733/3748586763 n0308/0628586763 o130407185867645313 p00084866654303 q60682806052363 r1318/16385867 " +
	"s6818071655645303 t2b243353/0858 u0804134365/6863 v083368 w0813365368 x0368/0863 y0833/68211000 z08680363 " +
	"023050a2c4c6a654323/145b 11a3c33/1353 20a2c4c6a68040363 30b1c5c6b694828/486764531304 4535c0666 " +
	"56c0c08486665431304 65c3c0904135364675808 70c6c23 818090b1c5c6b69581807041353646758 91333666b5c1c0b081767 " +
	":3334/3738 +0767/343a -0767 *343a/0569/0965 /036c (4d2a2542 )2d4a4522 $6a5b1b0a185765541405/3d32 =0565/0969 " +
	",343321 .2324343323 ÷0767/3a39/3534 [4d2d2242 ]2d4d4222 " +
	"%036c/0c2c2a0a0c/4345656343 ×1559/1955 ⇐3a0734/2868/2666 " +
	"'3c39 \"2c29/4c49 !3c36/3433 ;3837/343321 <5b1753 >1b5713 _0181 ?0a2c4c6a693736/3433 ⪢0b3703/3b6733 " +
	"#132c/435c/0666/0969 ˜1a2b4a5b ¨2a2b/4a4b ^1a3c5a ´3a5c `1c3a ↑333b/083b68 →0767/3a6734 ↓3b33/063366 " +
	"←6707/3a0734 ~071828465667 Σ6c0c380363 Δ033c6303 ∪191625455659 ∩151829495855 {5d3c3917363352 }1d3c3957363312 " +
	"&63191b2c3c4b490604133367 ≠0565/0969/135b |3d32 °291a1b2c3c4b4a3929 ≡0464/0767/0a6a α6844331304071838475463 " +
	"β000a2c4c5b5a386664532304 δ5c2c1b5754431304062848 λ0c1c63/3803 μ0008/0413335558/5563 π0868/2823/48445363 " +
	"ρ000628486665432305 σ681807041333555638 ω18060413233436/344353646658 ≤5c1956/1454 ≥1c5916/1454 " +
	"Θ23050a2c4c6a654323/0868 @5323050a2c4c6a664649292646 \\0c63 "

var strokeFont = sync.OnceValue(func() map[rune]Glyph {
	font := map[rune]Glyph{}
	for entry := range strings.FieldsSeq(strokes) {
		name := []rune(entry)[0]
		for points := range strings.SplitSeq(entry[len(string(name)):], "/") {
			var path []Point
			for i := 0; i+1 < len(points); i += 2 {
				x, y := strings.IndexByte(hex, points[i]), strings.IndexByte(hex, points[i+1])
				path = append(path, Point{float64(x), height(name, y)})
			}
			font[name] = append(font[name], path)
		}
	}
	return font
})

// height returns the row for a y in strokes. Surviving lessons draw their boxes
// round capitals 8 dots high and small letters 5.
func height(r rune, y int) float64 {
	above := float64(y - 3)
	if !unicode.IsLower(r) {
		return baseline + above*8/9
	}
	return baseline + above - max(above-5, 0)/4
}

const hex = "0123456789abcdef"
