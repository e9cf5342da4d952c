package table

// readWorkbook refuses: the library would add megabytes to the engine that a
// browser downloads. An exported lesson has its workbooks in [Portable] form.
func readWorkbook([]byte) ([]*Table, error) {
	return nil, Note{1, "a browser cannot read an Excel workbook: export the lesson again, or save this as CSV"}
}
