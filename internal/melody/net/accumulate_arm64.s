//go:build !purego

#include "textflag.h"

// The assembler has no names for these. Each takes register numbers, and works on four float32.
#define TIMES(m, n, d) WORD $(0x6e20dc00 | m<<16 | n<<5 | d)
#define PLUS(m, n, d) WORD $(0x4e20d400 | m<<16 | n<<5 | d)
#define GREATER(m, n, d) WORD $(0x4e20f400 | m<<16 | n<<5 | d)

#define ACCUMULATE(row, sum) \
	TIMES(24, row, row); \
	PLUS(row, sum, sum)

// func accumulateNEON(sum *Row, values *float32, rows *Row, count int, floor float32)
TEXT ·accumulateNEON(SB), NOSPLIT, $0-36
	MOVD sum+0(FP), R0
	MOVD values+8(FP), R1
	MOVD rows+16(FP), R2
	MOVD count+24(FP), R3
	ADD  $64, R0, R4
	VLD1 (R0), [V0.S4, V1.S4, V2.S4, V3.S4]
	VLD1 (R4), [V4.S4, V5.S4, V6.S4, V7.S4]

next:
	VLD1R.P 4(R1), [V24.S4]
	VLD1.P  64(R2), [V16.S4, V17.S4, V18.S4, V19.S4]
	VLD1.P  64(R2), [V20.S4, V21.S4, V22.S4, V23.S4]
	ACCUMULATE(16, 0)
	ACCUMULATE(17, 1)
	ACCUMULATE(18, 2)
	ACCUMULATE(19, 3)
	ACCUMULATE(20, 4)
	ACCUMULATE(21, 5)
	ACCUMULATE(22, 6)
	ACCUMULATE(23, 7)
	SUBS    $1, R3
	BNE     next

	FMOVS floor+32(FP), F24
	VDUP  V24.S[0], V24.S4
	GREATER(24, 0, 0)
	GREATER(24, 1, 1)
	GREATER(24, 2, 2)
	GREATER(24, 3, 3)
	GREATER(24, 4, 4)
	GREATER(24, 5, 5)
	GREATER(24, 6, 6)
	GREATER(24, 7, 7)
	VST1  [V0.S4, V1.S4, V2.S4, V3.S4], (R0)
	VST1  [V4.S4, V5.S4, V6.S4, V7.S4], (R4)
	RET
