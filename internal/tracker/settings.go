package tracker

var (
	tWin        float32 = 448
	tNoiseCap   float32 = 0.03
	tGate       float32 = 1e-4
	tTilt       float32 = 1000
	tTiltOrder  float32 = 2
	tLow        float32 = 60
	tTaper      float32 = 0.9
	tPow        float32 = 1
	tOver       float32 = 3
	tNoiseShare float32 = 0.2
	tMinPeak    float32 = 0.12
	tTrough     float32 = 0.1
	tSub        float32 = 0.3
	tSubFrom    float32 = 0.7
	tSwitch     float32 = 0.4
	tVoiced     float32 = 0.45
	tQuiet      float32 = 0.02
	tQuietFrom  float32 = -20
	tRangeCap   float32 = 0.4
	tRange      float32 = 0.04
	tRangeFrom  float32 = 8
	tLeap       float32 = 0.08
	tLeapFree   float32 = 0.3
	tReach      float32 = 250
	tBlip       float32 = 4
)
