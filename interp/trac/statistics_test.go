package trac

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// arrays defines the matrices m (2 by 2) and w (2 by 3), the vector v, the
// scalars two and minus, and arrays of zeros for results. It also defines show.
const arrays = `#(as,m,2,1,2,1,2)#(as,w,2,0,1,-1,1)#(as,v,1,1,2)#(as,two,0)#(as,minus,0)
#(as,s,0)#(as,r,2,0,1,0,1)#(as,rv,1,5,6)#(as,rw,2,1,2,1,3)#(as,tall,2,1,3,1,2)#(as,four,1,1,4)
#(ds,show,(#(pf,(9F6.2),6,A)))#(ss,show,A)
#(rf,(20F5.0),5,m,w,v,two,minus)'
4,2,6,9,1,2,3,4,5,6,2,-4,2,-2.5
`

// shown is how show prints the numbers.
func shown(xs ...float64) string {
	var line string
	for _, x := range xs {
		line += fmt.Sprintf("%6.2f", x)
	}
	return line + "\n"
}

var statisticsExamples = map[string][]example{
	"as": {
		{"#(as,m,3,-1,0,2,2,0,1,extra)#(pf,m)#(cl,show,m)", "array(-1:0,2:2,0:1)" + shown(0, 0, 0, 0)},
		{"#(as,m,2,1,5,1)#(as,m,1,2,1)#(as,m,-1)#(pf,m)", "array(1:2,1:2)"},
		{"#(ds,t,text)#(as,t,0)[#(cl,t)]#(ds,m,text)[#(av,m)]", "[][]"},
	},
	"av": {{"#(av,w)/#(av,two)/#(av,show)/#(av,none)", "2/0//"}},
	"ab": {{"#(ab,w,1,0)/#(ab,w,1,1)/#(ab,w,2,0)/#(ab,w,3,0)/#(ab,w,1,2)/#(ab,two,1,0)", "-1/1/0///"}},
	"ac": {
		{"#(ac,w,1,-1)/#(ac,minus)/#(ac,s)/#(ac,w,1)/#(ac,w,0,2)/#(ac,none)", "4/-3/0///"},
		{"#(ra,s)#(ac,s)'9.99999999999999999\n", "10"},
		{"#(ra,s)#(ac,s)'9.9999999\n", "9"},
	},
	"ae": {{"#(ae,v,2,w,1,0)#(ae,v,1,minus)#(ae,v,3,two)#(ae,v,1,w,1)#(cl,show,v)", shown(-2.5, 5)}},
	"ra": {
		{
			"#(ra,v,none,m*3*1*,m*2*1*9*)#(cl,show,v)#(cl,show,m)'\n1.5\n -.25E1 \n7'\n",
			shown(1.5, -2.5) + shown(4, 2, 7, 9),
		},
		{"#(ra,s)'many\n", "t.trac:6:1: ra: \"many\" is not a number in F or E notation; TRAC is reset\n"},
	},
	"pa": {{"#(pa,minus,w*0*1*,none)", "-2.50000000000000E+00\n 3.00000000000000E+00\n"}},
	"rf": {
		{"#(rf,(I2,1X,F4.2/E9.0),tty,v,s)#(cl,show,v)#(cl,show,s)'\n12x3456\n 1.5-01\n", shown(12, 34.56) + shown(.15)},
		{
			"#(pf,(2F4.0),deck,m)#(pf,I3,deck,two)#(rf,2F4.0,DECK,rv)#(rf,2F4.0,deck,v,s)#(cl,show,v)#(cl,show,s)",
			shown(6, 9) + shown(2),
		},
		{"#(pf,I3,deck,two)#(rf,I3,deck,v)", "t.trac:6:1: rf: deck has no more lines; TRAC is reset\n"},
	},
	"pf": {
		{"#(pf,(4HROW ,2I3),console,m)", "ROW   4  2\nROW   6  9\n"},
		{
			"#(pf,Q3,6,m)",
			"t.trac:6:1: pf: in the format \"Q3\", at character 1: want I, F, E, D, G, X, S, H, P or /; " +
				"TRAC is reset\n",
		},
	},
	"aa": {
		{"#(aa,m,m,r,Z)#(cl,show,r)", shown(8, 4, 12, 18)},
		{"#(aa,two,v,v,Z)#(cl,show,v)", shown(4, -2)},
		{"#(aa,m,w,r,Z)#(aa,v,two,v,Z)#(aa,show,m,m,Z)", "ZZZ"},
		{"##(aa,,,,(#(ad,1,1)))", "#(ad,1,1)"},
	},
	"am": {
		{"#(am,m,w,rw,Z)#(cl,show,rw)", shown(12, 18, 24, 42, 57, 72)},
		{"#(am,m,m,m,Z)#(cl,show,m)", shown(28, 26, 78, 93)},
		{"#(am,v,v,s,Z)#(am,two,s,s,Z)#(am,minus,v,rv,Z)#(cl,show,s)#(cl,show,rv)", shown(40) + shown(-5, 10)},
		{"#(am,m,v,rv,Z)#(am,w,m,rw,Z)#(am,v,v,rv,Z)", "ZZZ"},
	},
	"ai": {
		{"#(ai,m,r,s,Z)#(pf,(4F8.5),6,r)#(ac,s)", " 0.37500-0.08333-0.25000 0.16667\n24"},
		{"#(ae,m,1,1,s)#(ai,m,m,s,Z)#(cl,show,m)#(ac,s)", shown(-.75, .17, .5, 0) + "-12"},
		{"#(ae,m,2,2,w,0,1)#(ai,m,m,two,Z)#(cl,show,m)#(ac,two)", shown(0, 0, 0, 0) + "Z0"},
		{"#(as,n,2,1,3,1,3)#(rf,9F3.0,5,n)#(ai,n,n,s,Z)'.1,.2,.3,.4,.5,.6,.7,.8,.9\n", "Z"},
		{"#(ai,w,rw,s,Z)#(ai,m,r,v,Z)", "ZZ"},
	},
	"at": {
		{"#(at,w,tall,Z)#(cl,show,tall)", shown(1, 4, 2, 5, 3, 6)},
		{"#(at,m,m,Z)#(cl,show,m)", shown(4, 6, 2, 9)},
		{"#(at,w,rw,Z)#(at,v,rv,Z)", "ZZ"},
	},
	"af": {
		{"#(af,m,v,r,Z)#(af,minus,two,s,Z)#(cl,show,r)#(pf,F6.3,6,s)", shown(1, -.25, -.75, .56) + "-0.625\n"},
		{"#(af,m,rv,m,Z)#(af,m,four,r,Z)#(ac,m,1,1)", "ZZ4"},
	},
	"ag": {
		{"#(ag,m,v,r,Z)#(ag,minus,two,s,Z)#(cl,show,r)#(cl,show,s)", shown(16, -16, -48, 144) + shown(-10)},
		{"#(ag,m,rv,r,Z)#(ag,m,two,r,Z)", "Z"},
	},
	"ah": {
		{"#(ah,m,r,1,Z)#(cl,show,r)", shown(.25, .5, 1.5, 6)},
		{"#(aa,s,m,r)#(ah,r,r,0,Z)#(cl,show,r)", shown(.25, .5, 1.5, 6)},
		{"#(ah,m,r,0,Z)#(ah,m,r,3,Z)#(ah,r,m,1,Z)#(ah,w,rw,1,Z)", "ZZZZ"},
	},
	"aj": {
		{"#(aj,m,rv,Z)#(aj,two,s,Z)#(cl,show,rv)#(cl,show,s)", shown(2, 3) + shown(1.41)},
		{"#(ae,m,2,2,minus)#(aj,m,rv,Z)#(aj,m,four,Z)#(ac,rv,5)", "ZZ0"},
	},
	"ak": {{"#(aj,m,rv)#(ak,v,rv,four,Z)#(cl,show,four)", shown(4, 6, -8, -12)}, {"#(ak,v,v,rv,Z)", "Z"}},
	"sa": {{"#(sa,minus,s,Z)#(cl,show,s)#(sa,v,rv,Z)", shown(2.5) + "Z"}},
	"se": {{"#(se,two,s,Z)#(cl,show,s)#(se,s,s,Z)#(se,s,s,overflow)", shown(7.39) + "overflow"}},
	"sl": {{"#(sl,s,s,Z)#(sl,minus,s,Z)#(sl,two,s,Z)#(cl,show,s)", shown(.69) + "ZZ"}},
	"sp": {{"#(sp,s,s,s,Z)#(sp,s,minus,s,Z)#(sp,minus,minus,s,Z)#(sp,minus,two,s,Z)#(cl,show,s)", shown(6.25) + "ZZZ"}},
}

func TestStatistics(t *testing.T) { runExamples(t, arrays, statisticsExamples) }

// The data of J. W. Longley (1967), as in NIST's Statistical Reference
// Datasets: six predictors, and then total employment.
const longley = `83.0,234289,2356,1590,107608,1947,60323
88.5,259426,2325,1456,108632,1948,61122
88.2,258054,3682,1616,109773,1949,60171
89.5,284599,3351,1650,110929,1950,61187
96.2,328975,2099,3099,112075,1951,63221
98.1,346999,1932,3594,113270,1952,63639
99.0,365385,1870,3547,115094,1953,64989
100.0,363112,3578,3350,116219,1954,63761
101.2,397469,2904,3048,117388,1955,66019
104.6,419180,2822,2857,118734,1956,67857
108.4,442769,2936,2798,120445,1957,68169
110.8,444546,4681,2637,121950,1958,66513
112.6,482704,3813,2552,123366,1959,68655
114.2,502601,3931,2514,125368,1960,69564
115.7,518173,4806,2572,127852,1961,69331
116.9,554894,4007,2827,130081,1962,70551
`

// regression sweeps the cross products of a constant, the predictors and the
// response on all but the last. The last column then has the estimates and the
// residual sum of squares. The standard deviations come from the inverse.
// DMD divides by a square, so df is the root of the 9 degrees of freedom.
const regression = `
#(ds,for,(#(gr,LO,HI,,(#(ds,do,(BODY))#(ss,do,VAR)#(cl,do,LO)#(cl,for,VAR,#(ad,LO,1),HI,(BODY))))))
#(ss,for,VAR,LO,HI,BODY)
#(as,one,0)#(se,one,one)#(as,x,2,1,16,0,7)#(as,xt,2,0,7,1,16)#(as,c,2,0,7,0,7)
#(cl,for,I,1,16,(#(ae,x,I,0,one)#(rf,7F9.0,longley,x*I*1*,x*I*2*,x*I*3*,x*I*4*,x*I*5*,x*I*6*,x*I*7*)))
#(at,x,xt,Z)#(am,xt,x,c,Z)

#(as,xx,2,0,6,0,6)#(as,det,0)#(as,sd,1,0,6)#(as,var,0)#(as,df,0)
#(cl,for,I,0,6,(#(cl,for,J,0,6,(#(ae,xx,I,J,c,I,J)))))

#(cl,for,K,0,6,(#(ah,c,c,K,Z)))
#(cl,for,K,0,6,(#(pa,c*K*7*)))

#(ra,df)#(ae,var,c,7,7)#(af,var,df,var,Z)
#(ai,xx,xx,det,Z)#(am,var,xx,xx,Z)#(aj,xx,sd,Z)#(aj,var,var,Z)#(pa,sd,var)'
3
`

func TestSweepMatchesNISTOnLongley(t *testing.T) {
	certified := []float64{
		-3482258.63459582, 15.0618722713733, -0.358191792925910e-01, -2.02022980381683, -1.03322686717359,
		-0.511041056535807e-01, 1829.15146461355,
		890420.383607373, 84.9149257747669, 0.334910077722432e-01, 0.488399681651699, 0.214274163161675,
		0.226073200069370, 455.478499142212,
		304.854073561965,
	}
	b := newBench()
	b.beside = []string{"longley", longley}
	got := strings.Fields(b.run(t, regression))
	require.Len(t, got, len(certified), got)
	for i, want := range certified {
		x, err := strconv.ParseFloat(got[i], 64)
		require.NoError(t, err)
		// Cross products square the condition of this notorious problem.
		assert.InEpsilon(t, want, x, 1e-8, "value %d", i)
	}
}

func TestTheReversibleSweepInverts(t *testing.T) {
	const tape = "#(as,a,2,1,2,1,2)#(rf,4F1.0,tty,a)#(ah,a,a,1)#(ah,a,a,2)#(pf,4F5.1,tty,a)"
	b := newBench()
	assert.Equal(t, "  0.0  1.0  1.0  2.0\n", b.run(t, tape+"'2111"), "as the report prints it")
	b.params.Reversible = true
	assert.Equal(t, "  1.0 -1.0 -1.0  2.0\n", b.run(t, tape+"'2111"))
	assert.Equal(
		t,
		"  2.0  1.0  1.0  1.0\n",
		b.run(t, "#(as,a,2,1,2,1,2)#(rf,4F1.0,tty,a)#(ah,a,a,1)#(ah,a,a,1)#(pf,4F5.1,tty,a)'2111"),
		"twice is not at all",
	)
}

func TestDataFilesAsPeopleSaveThem(t *testing.T) {
	read := func(format, file string) string {
		b := newBench()
		b.beside = []string{"obs.csv", file}
		return b.run(t, "#(as,a,2,1,2,1,2)#(rf,("+format+"),obs.csv,a)#(pf,4F8.1,tty,a)")
	}
	const want = "     1.5  1200.0    -3.0     4.5\n"
	for _, file := range []string{
		"1.5,1200\n\n-3,4.5\n",
		"Trial 3\n\nx,y\n1.5,\"1,200\"\n-3,4.5\n\nmeasured in May\n",
		"x;y\n1,5;1.200,0\n-3;4,5\n",
		",x,y\n0,1.5,1200.0\n1,-3.0,4.5\n",
		"town\tx\ty\nEly\t1.50000000000001\t$1200\nRye\t-3\t4.5\n",
		"x y\n1.5 1200\n-3 4.5\n",
		"1.500000000000000000e+00 1.200000000000000000e+03\n-3.000000000000000000e+00 4.500000000000000000e+00\n",
	} {
		for _, format := range []string{"2F10.0", "2F6.2", "9F10.0"} {
			assert.Equal(t, want, read(format, file), "%s on %q", format, file)
		}
	}
	assert.Equal(t, want, read("/(2F9.0)", "x,y\n1.5,1200\n-3,4.5\n"), "the format passes the header itself")
	assert.Equal(t, want, read("4X,F3.1,F4.0", "ELY  151200\nRYE -30 4.5\n"))
	assert.Contains(t, read("2F9.0", "x,y\n1,2\n3,n/a\n"), "rf: obs.csv:3: a cell of this row has no number")
	assert.Contains(t, read("F9.0", "1,5\n2,5\n3\n4,5\n"), "if the commas are decimal")
}

// A polynomial of degree 10, over the range of NIST's Filip data, is as hopeless as that is.
func TestIllConditioningIsTold(t *testing.T) {
	fit := func(degree int, work string) string {
		var data strings.Builder
		for i := range 82 {
			for power := range degree + 1 {
				fmt.Fprintf(&data, "%.17g,", math.Pow(-8.8+float64(i)*0.07, float64(power)))
			}
			data.WriteString("\n")
		}
		b := newBench()
		b.beside = []string{"x.csv", data.String()}
		const products = "#(as,x,2,1,82,0,D)#(as,t,2,0,D,1,82)#(as,c,2,0,D,0,D)#(as,d,0)" +
			"#(rf,99F30.0,x.csv,x)#(at,x,t)#(am,t,x,c)"
		return b.run(t, strings.ReplaceAll(products, "D", strconv.Itoa(degree))+work)
	}
	sweeps := ""
	for k := range 11 {
		sweeps += fmt.Sprintf("#(ah,c,c,%d)", k)
	}
	assert.Regexp(t, `^t.trac:1:1: warning: ah: the matrix c is ill-conditioned`, fit(10, sweeps))
	assert.Regexp(t, `none of the result's digits[^\n]*\n$`, fit(10, sweeps), "the last word must not reassure")
	assert.Contains(t, fit(10, "#(ai,c,c,d)"), "too ill-conditioned to invert")
	assert.Contains(t, fit(6, "#(ai,c,c,d)"), "only about")
	assert.Empty(t, fit(3, sweeps+"#(ai,c,c,d)"))
}
