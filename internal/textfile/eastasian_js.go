package textfile

// eastAsian is empty in a browser, whose engine the tables would make much
// larger. An exported lesson has its files in [Portable] form.
var eastAsian []codePage
