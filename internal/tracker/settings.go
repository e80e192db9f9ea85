package tracker

var (
	tWin        float32 = 448
	tNoiseCap   float32 = 0.1
	tGate       float32 = 1e-4
	tTilt       float32 = 800
	tTiltOrder  float32 = 2
	tLow        float32 = 80
	tTaper      float32 = 1
	tPow        float32 = 1
	tOver       float32 = 3
	tNoiseShare float32 = 0.2
	tMinPeak    float32 = 0.12
	tTrough     float32 = 0.1
	tSub        float32 = 0.38
	tSubFrom    float32 = 0.75
	tSwitch     float32 = 0.4
	tVoiced     float32 = 0.43
	tQuiet      float32 = 0.02
	tQuietFrom  float32 = -20
	tRangeCap   float32 = 0.28
	tRange      float32 = 0.06
	tRangeFrom  float32 = 8
	tLeap       float32 = 0.08
	tLeapFree   float32 = 0.3
	tReach      float32 = 250
	tBlip       float32 = 5
	tSub2       float32 = 0.2
	tLong       float32 = 0.15
)
