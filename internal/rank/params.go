package rank

type Params struct {
	MaxPause, EdgeStart, EdgeEnd, SlideWeight, DipGain                                                                float64
	HoldKnee, HoldSlope, PaceSteps, PaceCap                                                                           float64
	RoughLimit, RoughWeight, RoughBend, RoughStretch, RoughDead, RoughPace, RoughStart                                float64
	MaxStretch, LengthKnee, LongWeight, ShortWeight, RushWeight, LengthSpread, DropCost                               float64
	AttackSpread, CutCost, AttackReward, PitchSpread, StartCost, RestGain, PhraseFull                                 float64
	ScalePrior, DriftPrior, RefitSpread                                                                               float64
	LimI, LimT, LimP, SlackEq, SlackRev, Depth, Crowd, Quota, Shortlist, Finalists                                    float64
	H1c, H1s, H1m, H2c, H2s, H2m, H3c, H3s, H3m                                                                       float64
	MinPace, MaxPace, Sure, Rounds                                                                                    float64
	PDepth, PLimI, PLimT, PBudget, PFinal, FollowSlack, SkipCost, LineTiming, AllTiming, ChainSpread, Thick, AllShare float64
}

var P = Params{
	MaxPause: 0.6, EdgeStart: 1, EdgeEnd: 0.7, SlideWeight: 0.4, DipGain: 1.5,
	HoldKnee: 1.0, HoldSlope: 0.4, PaceSteps: 5, PaceCap: 1.3,
	RoughLimit: 3, RoughWeight: 1.5, RoughBend: 2, RoughStretch: 0.1, RoughDead: 0.1, RoughPace: 0.02, RoughStart: 0.02,
	MaxStretch: 2, LengthKnee: 3, LongWeight: 1.5, ShortWeight: 1.5, RushWeight: 1, LengthSpread: 0.25, DropCost: 1,
	AttackSpread: 0.7, CutCost: 0.7, AttackReward: 1.4, PitchSpread: 1.2, StartCost: 1, RestGain: 1, PhraseFull: 2,
	ScalePrior: 1, DriftPrior: 5, RefitSpread: 1,
	LimI: 10, LimT: 8, LimP: 6, SlackEq: 1.3, SlackRev: 0.2, Depth: 4, Crowd: 20000, Quota: 150, Shortlist: 250, Finalists: 60,
	H1c: 0.03, H1s: 0.6, H1m: 0.09, H2c: 0.08, H2s: 0.8, H2m: 0.12, H3c: 0.2, H3s: 1.0, H3m: 0.15,
	MinPace: 0.35, MaxPace: 2.8, Sure: 2, Rounds: 1,
	PDepth: 4, PLimI: 10, PLimT: 6, PBudget: 5000, PFinal: 40, FollowSlack: 0.2, SkipCost: 0.4, LineTiming: 0.6, AllTiming: 0.9, ChainSpread: 0.25, Thick: 0.1, AllShare: 0.95,
}
