package media

// decoded names the formats that this build reads. An exported lesson has the
// others in [Portable] form.
const decoded = "a PNG or JPEG picture, as a browser needs: export the lesson again"
