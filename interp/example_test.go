package interp_test

import (
	"fmt"
	"log"
	"testing/fstest"

	"github.com/carrel/carrel/interp"
)

// A lesson's files are found in any letter case, and read as clean text however they were saved.
func ExampleFolder_Lesson() {
	files := fstest.MapFS{"TWO.SCRIPT": {Data: []byte("\ufeffone\r\ntwo\r\n")}}
	lesson, err := interp.NewFolder(files, "course", interp.DefaultLimits()).Lesson("two.script")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %q\n", lesson.Name, lesson.Text)
	// Output: two "one\ntwo\n"
}

// Warnings alone are no error.
func ExampleDiagnostics_Err() {
	var found interp.Diagnostics
	found.Add(interp.Pos{File: "quiz.tutor", Line: 9, Col: 1}.Warnf("this unit is never reached"))
	fmt.Println(found.Err())
	found.Add(interp.Pos{File: "quiz.tutor", Line: 3, Col: 9}.Errorf("no unit %q", "hints"))
	fmt.Println(found.Err())
	// Output:
	// <nil>
	// quiz.tutor:3:9: no unit "hints"
}
