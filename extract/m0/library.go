package m0

// Functions of Apply that give the parts of what a C function returns. An Apply
// with an Input among its Args is itself input; any other that the analysis does
// not know is a value that it does not follow.
const (
	Between     = "between"      // its first argument, which lies between the other two
	ParsedBytes = "parsed bytes" // how much of a text strtol takes in a base, or strtod without one
	RangeError  = "range error"  // whether the number there is too large, likewise
	Given       = "given"        // its first argument, an input of which only the values that make the second true surely occur
	Reading     = "reading"      // its first argument, an input that is no less than the last with the same other two
	Permuted    = "permuted"     // stored in argv, it puts the pointers there in another order
	Scanned     = "scanned"      // what sscanf of a text and a format reads for conversion number n; -1 for a %n not reached
)
