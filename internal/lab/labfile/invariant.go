package labfile

import "github.com/gmplsd/gmplsd/internal/document"

// Invariant is a promise about the whole network, which an Expect may check.
type Invariant string

// The first three are about the run so far, and the others about the present.
const (
	Hitless     Invariant = "hitless"
	UpIsLit     Invariant = "up-is-lit"
	ForeignKept Invariant = "foreign-kept"
	LitIfRoom   Invariant = "lit-if-room"
	TEDsAgree   Invariant = "teds-agree"
	NoAlarms    Invariant = "no-alarms"
	NothingLeft Invariant = "nothing-left"
)

func readInvariant(v *document.Value) (Invariant, error) {
	word, err := document.Keyword([]string{
		string(Hitless), string(UpIsLit), string(ForeignKept), string(LitIfRoom), string(TEDsAgree), string(NoAlarms), string(NothingLeft),
	})(v)
	return Invariant(word), err
}
