package analyze

import "mpidl/extract/m0"

// A Verdict is the answer for one size. A greater verdict is a worse one.
type Verdict uint8

// The verdicts, from best to worst.
const (
	Free     Verdict = iota // proved for every input
	Guarded                 // free provided that partners' conditions and trip counts agree
	Unknown                 // not decided; a finding names what is in the way
	Possible                // blocks on a path that depends on data, even if partners agree
	Deadlock                // some execution that MPI allows blocks, whatever the input
)

func (v Verdict) String() string {
	return [...]string{"free", "guarded", "unknown", "possible", "deadlock"}[v]
}

// Severity says how much a finding matters to a build.
type Severity uint8

// The severities, from least to most.
const (
	Note Severity = iota
	Warning
	Error
)

func (s Severity) String() string { return [...]string{"note", "warning", "error"}[s] }

// A Report is all that the analysis has to say of a program.
type Report struct {
	Verdict  Verdict // the worst of Sizes
	Sizes    []Size  // ascending
	Findings []Finding
	Checks   []Check // ordered by site

	// FreeFrom, when positive, says that the program is proved free at this
	// size and at every greater one.
	FreeFrom int

	// RunsFrom, when positive, is at least FreeFrom, and says that the program
	// refuses neither this size nor any greater one.
	RunsFrom int

	// Agreed are the conditions on which the search has assumed partners to agree, at
	// the sizes that are Guarded. Each Message is the text of one.
	Agreed []Location

	NoMPI   bool     // no MPI call was seen, so Free says little
	Trusted []string // the functions that are assumed to make no MPI call, sorted

	// Libraries are those that are taken to behave as described, or as their symbols show; sorted.
	Libraries []string

	// Modular is set if the search left something open, and the analysis that needs no
	// size was tried. What it says holds for every size.
	Modular *Modular
}

// Modular says how far the modular analysis got.
type Modular struct {
	Collectives []Obligation // one for each call in the source that can be reached
	Exchanges   []Obligation // one for each function that exchanges messages

	// Unseen has the first call of each function without a body, and each other place
	// where the program is not followed. What is met is so only if those do no harm.
	Unseen []Unseen

	// Proved says that every obligation is met and nothing is unseen, so that the program
	// is free at every size if the Assumptions hold.
	Proved      bool
	Assumptions []string // of all the obligations that are met; each is a clause
}

// An Obligation is something that has to hold if a program is to be free.
type Obligation struct {
	Pos  m0.Pos
	Name string // of the MPI call, or of the function
	Met  bool

	Assumptions []string   // if it is met
	Trail       []Location // if not: what is in the way, and the steps back to where it starts
}

// Unseen is a place where the program is not followed.
type Unseen struct {
	Pos    m0.Pos
	Name   string // of a function without a body, or empty
	Header string // the file that declares that
	Reason string
}

// A Size is the result for one number of ranks.
type Size struct {
	NP           int
	Verdict      Verdict
	Communicates bool   // whether two ranks get as far as a message or a collective
	Aborts       bool   // whether every execution ends the job before MPI_Finalize
	Refuses      bool   // whether it is Free only because it aborts, or ends short of all communication
	Model        *Model // set when Options.Describe is
}

// A Finding is one cause, however many ranks and sizes it shows at.
type Finding struct {
	Rule     Rule
	Severity Severity
	Verdict  Verdict // what this finding makes of the sizes in NP
	NP       []int
	Message  string // one line

	// Locations has at least one entry, and the first is where the finding is
	// reported. Their ranks are those of size NP[0].
	Locations []Location

	// Causes are those of Locations at which the ranks have parted: a condition, the
	// bounds of loops, or the calls that have passed arguments which do not fit.
	Causes []Location

	// Notes go on with the story, a sentence each: whether buffering can hide the
	// fault, and the remedy. Theory says which theorem of the paper applies.
	Notes, Theory []string

	Witness *Witness // at size NP[0]; set for Deadlock and Possible

	// Elsewhere is set when all that is missing is the body of a function, which
	// another file of the program may hold.
	Elsewhere bool
}

// A Location is a place that a finding speaks of.
type Location struct {
	Pos     m0.Pos
	Ranks   Ranks // may be empty
	Message string
}

// A Witness is an execution that blocks for ever.
type Witness struct {
	NP      int
	Earlier int64     // how many messages and collectives came before Steps; saturates
	Steps   []Message // the last ones that completed, oldest first
	Stops   []Stop    // every rank is in exactly one
	Cycle   []int     // ranks that each wait for the next, and the last for the first
}

// A Message is a completed match or, when From is negative, a collective.
type Message struct {
	From, To       int // ranks of MPI_COMM_WORLD
	Label          string
	SendAt, RecvAt m0.Pos
}

// A Stop says where like ranks stay for ever.
type Stop struct {
	Ranks   Ranks
	Pos     m0.Pos
	Call    string // such as "MPI_Recv"; empty for ranks that run on
	Message string // such as "waits for a message from rank + 1 with tag 0"

	// WaitsFor are the ranks that the first of Ranks waits for.
	WaitsFor Ranks
	InCycle  bool

	Calls []Call // by which they have come here, from main on
}

// A Call is one of a function of the program.
type Call struct {
	Pos      m0.Pos
	Function string
}

// CheckKind says what is inserted at a condition.
type CheckKind uint8

// The checks.
const (
	// Handshake swaps the truth of the condition with the partners each time it
	// is evaluated (Definition 22).
	Handshake CheckKind = iota
	// Trips swaps the trip count of a loop once, before its first trip, and
	// holds it against the period table (Theorem 6). Site.Count is set.
	Trips
	// Record only notes the truth of the condition, so that a report of the
	// watch can name it. It stands where no handshake is shown harmless.
	Record
)

func (k CheckKind) String() string { return [...]string{"handshake", "trips", "record"}[k] }

// A Check is to be inserted at a condition. Its Site.File is not empty.
type Check struct {
	Kind CheckKind
	Site *m0.Site

	// Plans are the sizes at which the check is proved harmless, ascending. At
	// any other size it may neither block nor, on its own word, abort.
	Plans []Plan
}

// A Plan says who shakes hands with whom at one size.
//
// A rank that evaluates the site sends (site, value) once to each distinct
// partner of its links and takes the next such message of each; one queue for
// each ordered pair of ranks serves all sites. The link whose PartnerSite is
// the site in the message says what agreement is. Disagreement is proved to
// end in a deadlock.
type Plan struct {
	NP    int
	Once  bool   // a rank shakes hands only the first time that it evaluates the site
	Links []Link // ordered by Rank, then Partner; the partner's check has the mirror image
}

// A Link joins two directly related ranks of MPI_COMM_WORLD.
type Link struct {
	Rank, Partner int
	PartnerSite   int // a Site.ID

	Opposite bool // Handshake: the two agree when exactly one is true

	// Trips: the two agree when trips*PartnerPeriod == partner's trips*Period.
	Period, PartnerPeriod int64
}

// A Model shows a program at one size in the paper's terms.
type Model struct {
	Text    string // each rank's skeleton, the period tables and the replacements R(s)
	Periods []PeriodTable
	Graph   Graph
}

// A PeriodTable gives the trips that each rank of a group makes in one period
// (Definition 19).
type PeriodTable struct {
	Entries []Period
}

// A Period is the entry of like ranks in a period table.
type Period struct {
	Ranks Ranks
	Loop  m0.Pos
	Trips int64  // in one period
	Total string // in the whole loop: a number, "endless", or the loop's condition
}

// A Graph is the dependency graph of Definition 10. Loops are unrolled for one
// period, and a conditional stands for its arm that communicates.
type Graph struct {
	Nodes   []GraphNode
	Edges   []GraphEdge
	Omitted int // messages left out to keep the graph drawable
}

// A GraphNode is one call of one rank.
type GraphNode struct {
	Rank      int
	Label     string
	Pos       m0.Pos
	InCycle   bool
	Unmatched bool
}

// A GraphEdge joins a call to the next of its rank, or is a two-way match.
type GraphEdge struct {
	From, To int // indexes of Nodes
	Match    bool
	InCycle  bool
}
