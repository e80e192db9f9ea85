//go:build !purego

#include "textflag.h"

// Go's assembler lacks these instructions. They take the numbers of vector registers, the destination last.
#define UABD_B16(m, n, d) WORD $(0x6e207400 | (m)<<16 | (n)<<5 | (d))
#define UMINV_H8(n, d)    WORD $(0x6e71a800 | (n)<<5 | (d))
#define FADD_S4(m, n, d)  WORD $(0x4e20d400 | (m)<<16 | (n)<<5 | (d))
#define FMIN_S4(m, n, d)  WORD $(0x4ea0f400 | (m)<<16 | (n)<<5 | (d))

// The 32 lanes are kept as 16-bit words, the even ones in V0 and V1 and the odd ones in V2 and V3. One neighbour
// of each lane is then the same word of another register, and the other is one word along.
//
// func warpVector(query *Frame, frames int, tune *uint8, bend int) int
TEXT ·warpVector(SB), NOSPLIT, $0-40
	MOVD query+0(FP), R0
	MOVD frames+8(FP), R1
	MOVD tune+16(FP), R2
	MOVD bend+24(FP), R3
	VDUP R3, V4.H8
	VMOVI $0xff, V5.B16 // out of reach
	VMOVI $0, V0.B16
	VMOVI $0, V1.B16
	VMOVI $0, V2.B16
	VMOVI $0, V3.B16

frame:
	VLD2R.P 2(R0), [V6.B16, V7.B16] // the pitch and the limit
	VLD2    (R2), [V8.B16, V9.B16]
	UABD_B16(6, 8, 8)
	UABD_B16(6, 9, 9)
	VUMIN   V7.B16, V8.B16, V8.B16  // costs of the even lanes
	VUMIN   V7.B16, V9.B16, V9.B16  // and of the odd ones

	VEXT  $14, V2.B16, V5.B16, V16.B16 // odd lanes, one word up
	VEXT  $14, V3.B16, V2.B16, V17.B16
	VEXT  $2, V1.B16, V0.B16, V18.B16  // even lanes, one word down
	VEXT  $2, V5.B16, V1.B16, V19.B16
	VUMIN V2.H8, V16.H8, V16.H8
	VUMIN V3.H8, V17.H8, V17.H8
	VUMIN V0.H8, V18.H8, V18.H8
	VUMIN V1.H8, V19.H8, V19.H8
	VADD  V4.H8, V16.H8, V16.H8
	VADD  V4.H8, V17.H8, V17.H8
	VADD  V4.H8, V18.H8, V18.H8
	VADD  V4.H8, V19.H8, V19.H8
	VUMIN V16.H8, V0.H8, V0.H8
	VUMIN V17.H8, V1.H8, V1.H8
	VUMIN V18.H8, V2.H8, V2.H8
	VUMIN V19.H8, V3.H8, V3.H8

	VUADDW  V8.B8, V0.H8, V0.H8
	VUADDW2 V8.B16, V1.H8, V1.H8
	VUADDW  V9.B8, V2.H8, V2.H8
	VUADDW2 V9.B16, V3.H8, V3.H8

	ADD  $1, R2
	SUBS $1, R1
	BNE  frame

	VUMIN V1.H8, V0.H8, V0.H8
	VUMIN V3.H8, V2.H8, V2.H8
	VUMIN V2.H8, V0.H8, V0.H8
	UMINV_H8(0, 0)
	VMOV  V0.H[0], R0
	MOVD  R0, ret+32(FP)
	RET

// RELAX adds the cost in V28 to the next 16 values at R4, and keeps the least sums in four registers from best on.
#define RELAX(best) \
	VLD1.P 64(R4), [V24.S4, V25.S4, V26.S4, V27.S4] \
	FADD_S4(28, 24, 24)         \
	FADD_S4(28, 25, 25)         \
	FADD_S4(28, 26, 26)         \
	FADD_S4(28, 27, 27)         \
	FMIN_S4(24, best, best)     \
	FMIN_S4(25, best+1, best+1) \
	FMIN_S4(26, best+2, best+2) \
	FMIN_S4(27, best+3, best+3)

#define FILL(a, b, c, d) \
	VDUP R4, a.S4 \
	VDUP R4, b.S4 \
	VDUP R4, c.S4 \
	VDUP R4, d.S4

// func minPlusVector(out *[Width]float32, in, costs *float32, count int)
TEXT ·minPlusVector(SB), NOSPLIT, $0-32
	MOVD out+0(FP), R0
	MOVD in+8(FP), R1
	MOVD costs+16(FP), R2
	MOVD count+24(FP), R3
	MOVD $0x7f7fffff, R4 // the largest float32
	FILL(V0, V1, V2, V3)
	FILL(V4, V5, V6, V7)
	FILL(V8, V9, V10, V11)
	FILL(V12, V13, V14, V15)
	FILL(V16, V17, V18, V19)
	FILL(V20, V21, V22, V23)

cost:
	VLD1R.P 4(R2), [V28.S4]
	MOVD    R1, R4
	RELAX(0)
	RELAX(4)
	RELAX(8)
	RELAX(12)
	RELAX(16)
	RELAX(20)
	SUB     $4, R1
	SUBS    $1, R3
	BNE     cost

	VST1.P [V0.S4, V1.S4, V2.S4, V3.S4], 64(R0)
	VST1.P [V4.S4, V5.S4, V6.S4, V7.S4], 64(R0)
	VST1.P [V8.S4, V9.S4, V10.S4, V11.S4], 64(R0)
	VST1.P [V12.S4, V13.S4, V14.S4, V15.S4], 64(R0)
	VST1.P [V16.S4, V17.S4, V18.S4, V19.S4], 64(R0)
	VST1.P [V20.S4, V21.S4, V22.S4, V23.S4], 64(R0)
	RET
