package analyze

// A Rule is the stable name of a kind of finding.
type Rule string

// The rules. Each has its page in docs/rules.md.
const (
	// RuleCycle: ranks wait for each other in a circle (Theorem 3).
	RuleCycle Rule = "cycle"
	// RuleUnmatched: a send or a receive has no partner (Theorem 1).
	RuleUnmatched Rule = "unmatched"
	// RuleRatio: loop bodies admit no ratio or no period table (Theorems 4, 5).
	RuleRatio Rule = "ratio"
	// RuleTripCount: trip counts are out of proportion (Theorem 6).
	RuleTripCount Rule = "trip-count"
	// RuleCollective: ranks disagree on a collective's order, kind or root, or
	// some never call it.
	RuleCollective Rule = "collective"
	// RuleCount: ranks pass different numbers of bytes to one collective.
	RuleCount Rule = "count"
	// RuleRace: a wildcard can take a message that is needed elsewhere.
	RuleRace Rule = "race"
	// RuleBadRank: a peer or root lies outside its communicator.
	RuleBadRank Rule = "bad-rank"
	// RuleInvalid: a call has a null handle or a negative tag, or comes before MPI_Init.
	RuleInvalid Rule = "invalid"
	// RuleDivergent: a collective or an exchange depends on a value that differs between ranks.
	RuleDivergent Rule = "divergent"
	// RuleExchange: the sends and receives of one routine do not fit in tag, order or peer.
	RuleExchange Rule = "exchange"
	// RuleThreads: several threads make a collective on one communicator at once.
	RuleThreads Rule = "threads"
	// RuleUnproved: a collective or an exchange is neither shown to match nor to fail.
	RuleUnproved Rule = "unproved"
	// RuleUnmodelled: a construct or value that the analysis cannot follow.
	RuleUnmodelled Rule = "unmodelled"
	// RuleBudget: the steps, states or depth allowed ran out.
	RuleBudget Rule = "budget"
	// RuleNoMain: the files are only part of a program.
	RuleNoMain Rule = "no-main"
	// RuleUnchecked: a block on which ranks must agree gets no check ahead of
	// it, because none could be shown harmless.
	RuleUnchecked Rule = "unchecked"
	// RuleTrust: a function that is assumed to be local seems to use MPI.
	RuleTrust Rule = "trust"
)
