package access

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// apostrophes are what keyboards, tablets and word processors put in O'Brien.
const apostrophes = "’‘‛ʼʻ`´′＇"

// Spell returns a name with composed accents, straight apostrophes, plain
// hyphens, single spaces and nothing invisible. It keeps the capitals.
func Spell(name string) string {
	name = strings.Map(func(r rune) rune {
		switch {
		case strings.ContainsRune(apostrophes, r):
			return '\''
		case unicode.Is(unicode.Pd, r):
			return '-'
		case unicode.Is(unicode.Cf, r):
			return -1
		case unicode.IsControl(r):
			return ' '
		}
		return r
	}, name)
	return strings.Join(strings.Fields(norm.NFC.String(name)), " ")
}

// defaultCourse is the PLATO course of a student who names none.
const defaultCourse = "carrel"

// Split divides NAME/COURSE. The course is "" if none is named.
func Split(student string) (name, course string) {
	if i := strings.LastIndexByte(student, '/'); i >= 0 {
		return strings.TrimSpace(student[:i]), strings.TrimSpace(student[i+1:])
	}
	return student, ""
}

// Key returns what all the spellings of one student's name have in common.
func Key(student string) string {
	// By way of capitals, so that the two sigmas and the two forms of i agree.
	folded := strings.ToLower(strings.ToUpper(Spell(student)))
	folded = norm.NFC.String(strings.ReplaceAll(folded, "ß", "ss"))
	name, course := Split(folded)
	if course == "" || course == defaultCourse && !strings.Contains(name, "/") {
		return name
	}
	return name + "/" + course
}

// Bare returns only the letters and digits of a name, without their accents:
// as much of it as any terminal can type.
func Bare(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, norm.NFD.String(Key(name)))
}

const longestName = 60 // characters

// CheckName fails, with advice for whoever typed it, unless it can be a student's name.
func CheckName(student string) error {
	name, course := Split(Key(student))
	switch {
	case utf8.RuneCountInString(student) > longestName || !utf8.ValidString(student):
		return errors.New("that name is too long, or is not plain text")
	case Bare(name) == "":
		return errors.New("please give your name")
	case course == "author" || course == "consultant":
		return fmt.Errorf("the course %s is not for students", course)
	}
	return nil
}

// FolderName returns a name for a folder that holds what belongs to a key. It
// is legible, differs for each key, and is allowed on every system.
func FolderName(key string) string {
	legible := strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			return unicode.ToLower(r)
		} else if unicode.IsMark(r) {
			return -1
		}
		return '-'
	}, norm.NFD.String(key))
	sum := sha256.Sum256([]byte(key))
	return fmt.Sprintf("%.40s-%x", legible, sum[:6])
}
