package glurp

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/carrel/carrel/interp/glurp/internal/decomp"
)

// permanentLists are the rule lists that every script may use. The report
// gives the first three rules of POS, in this order, and none of the others.
var permanentLists = map[string]string{
	"POS": "0 YES 0,0 OKAY 0,0 THINK SO 0,0 SUPPOSE SO 0,0 GUESS SO 0,0 OF COURSE 0,0 ALL RIGHT 0,0 GO AHEAD 0," +
		"0 (*OK YEAH YEP YUP SURE CERTAINLY DEFINITELY ABSOLUTELY ALRIGHT FINE AGREE) 0," +
		"(*Y TRUE RIGHT CORRECT PLEASE),O K,I (*DO AM WOULD WILL HAVE DID CAN)," +
		"0 (*YEA YEH YA YESS AYE MHM OFC KK TOTALLY PROBABLY INDEED) 0,0 SAY SO,UH HUH," +
		"(*YE YH YAH YAS) 0,(*FS DEF DEFO BET PROBS)," +
		"YOU BET,I (*GUESS SUPPOSE),SOUNDS (*GOOD GREAT) 0," +
		assents,
	"NEG": "0 NO 0,0 NOT 0,0 (*DON'T DOESN'T DIDN'T WON'T WOULDN'T CAN'T COULDN'T ISN'T AREN'T HAVEN'T SHOULDN'T) 0," +
		"0 (*DONT DOESNT DIDNT WOULDNT CANT CANNOT NEVER NOPE NAH NONE NEITHER NOTHING DISAGREE) 0,(*N FALSE WRONG)," +
		"0 (*NAW NOO NOOO HARDLY) 0,I DOUBT (*IT THAT)",
	"UNSURE": "0 (*MAYBE PERHAPS POSSIBLY UNSURE UNCERTAIN UNDECIDED DUNNO DEPENDS) 0," +
		"0 (*DON'T DONT NOT) KNOW 0,0 (*DON'T DONT NOT) REALLY KNOW 0,0 NOT (*SURE CERTAIN) 0," +
		"0 NOT (*SO TOO VERY QUITE REALLY) (*SURE CERTAIN) 0,0 NO IDEA 0," +
		"0 (*CAN'T CANT CANNOT) (*SAY DECIDE TELL) 0,0 HARD TO SAY 0," +
		"0 (*IDK IDRK IDEK) 0,BEATS ME,0 (*DON'T DONT) KNO 0,0 NO CLUE 0,WHO KNOWS,YES (*AND OR) NO 0",
}

// assents are ways of saying yes that have a word of denial in them.
const assents = "WHY NOT,(*SURE YEAH OK OKAY WELL) WHY NOT,0 (*WOULDN'T WOULDNT DON'T DONT NOT) MIND 0," +
	"(*SURE YEAH YEP OK OKAY) NO (*PROBLEM DOUBT),NO (*PROBLEM DOUBT)"

var permanentRules = sync.OnceValue(func() map[string][]decomp.Rule {
	rules := map[string][]decomp.Rule{}
	for name, text := range permanentLists {
		rules[name], _ = decomp.Parse(text) // a test sees that they parse
	}
	return rules
})

var assentRules = sync.OnceValue(func() []decomp.Rule {
	rules, _ := decomp.Parse(assents) // as part of POS, they are seen to parse
	return rules
})

// decompose performs a DECOMP statement.
func (s *session) decompose(st *step) error {
	if err := s.Charge(2*len(s.response), 0); err != nil {
		return err
	}
	m := &matching{s: s, words: decomp.Words(s.response)}
	fit, err := decomp.Match(st.rules, m.words, m)
	s.segments = nil
	if err != nil {
		return err
	}
	if fit != nil {
		s.keepSegments(fit)
	}
	if s.explaining() {
		s.explainDecomp(st, m.words, fit)
	}
	if fit == nil {
		return nil
	}
	if s.panicked {
		if err := s.record("decomp", "fits: "+st.rules[fit.Rule].Text); err != nil {
			return err
		}
	}
	target := fit.Branch
	if target == "" && len(st.branches) > 0 {
		target = st.branches[min(fit.Rule, len(st.branches)-1)]
	}
	if target == "" {
		return nil
	}
	return s.goTo(target)
}

func (s *session) keepSegments(fit *decomp.Result) {
	for _, words := range fit.Segments {
		text := ""
		if len(words) > 0 {
			text = s.response[words[0].From:words[len(words)-1].To]
		}
		s.segments = append(s.segments, text)
	}
}

// A matching is the [decomp.Store] of one DECOMP statement.
type matching struct {
	s         *session
	words     []decomp.Word
	ruleLists map[string][]decomp.Rule
	wordLists map[string]map[string]bool
	held      int  // bytes in those
	silent    bool // the match is the system's own
}

func (m *matching) Spend(steps, bytes int) error {
	if err := m.s.Reserve(m.held + bytes); err != nil {
		return err
	}
	return m.s.Charge(steps, m.s.params.Try)
}

func (m *matching) Tried(r decomp.Rule, at int) error {
	if !m.s.panicked || m.silent {
		return nil
	}
	return m.s.record("decomp", fmt.Sprintf("at word %d try: %s", at+1, r.Text))
}

// text returns a stored list, having paid for taking it apart.
func (m *matching) text(name string) (string, error) {
	const bytesPerCharacter, stepsPerCharacter = 60, 5
	text := m.s.StringForm([]byte(name)).Rest()
	m.held += bytesPerCharacter * len(text)
	if err := m.Spend(stepsPerCharacter*len(text), 0); err != nil {
		return "", err
	}
	return string(text), nil
}

func (m *matching) WordList(name string) (map[string]bool, error) {
	if list, ok := m.wordLists[name]; ok {
		return list, nil
	}
	text, err := m.text(name)
	list := map[string]bool{}
	for _, key := range decomp.Keys(text) {
		list[key] = true
	}
	if m.wordLists == nil {
		m.wordLists = map[string]map[string]bool{}
	}
	m.wordLists[name] = list
	return list, err
}

func (m *matching) RuleList(name string, depth int) (rules []decomp.Rule, err error) {
	name = strings.ToUpper(name)
	if err := m.s.library.lesson.Limits.CheckNesting(depth); err != nil {
		return nil, fmt.Errorf("the rule list %.40s leads back to itself: %w", name, err)
	}
	if rules, ok := m.ruleLists[name]; ok {
		return rules, nil
	}
	if permanentLists[name] != "" {
		rules, err = m.permanent(name)
	} else {
		rules, err = m.stored(name)
	}
	if m.ruleLists == nil {
		m.ruleLists = map[string][]decomp.Rule{}
	}
	m.ruleLists[name] = rules
	return rules, err
}

func (m *matching) stored(name string) ([]decomp.Rule, error) {
	text, err := m.text(name)
	if err != nil || strings.TrimSpace(text) == "" {
		return nil, err
	}
	rules, err := decomp.Parse(text)
	if err != nil {
		return nil, fmt.Errorf("the rule list %.40s: %w", name, err)
	}
	return rules, nil
}

// permanent returns those rules of a permanent list that hold for this response.
// Doubt outweighs denial, as in I DON'T KNOW, and either outweighs assent, as
// in I DON'T THINK SO. A plain YES or NO always counts.
func (m *matching) permanent(name string) ([]decomp.Rule, error) {
	all := permanentRules()
	assent, err := decomp.Match(assentRules(), m.words, &matching{s: m.s, silent: true})
	switch {
	case err != nil || assent != nil && name != "NEG":
		return all[name], err
	case assent != nil:
		return slices.Repeat([]decomp.Rule{decomp.Never}, len(all[name])), nil
	}
	stronger := map[string][]decomp.Rule{"NEG": all["UNSURE"], "POS": slices.Concat(all["UNSURE"], all["NEG"])}[name]
	fit, err := decomp.Match(stronger, m.words, &matching{s: m.s, silent: true})
	if err != nil || fit == nil {
		return all[name], err
	}
	rules := slices.Repeat([]decomp.Rule{decomp.Never}, len(all[name]))
	if name == "POS" || !strings.Contains(stronger[fit.Rule].Text, " NO ") {
		rules[0] = all[name][0]
	}
	return rules, nil
}
