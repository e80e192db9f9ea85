//go:build !purego

#include "textflag.h"

// Go's assembler lacks the saturating add. It takes the numbers of vector registers, the destination last.
#define UQADD_B16(m, n, d) WORD $(0x6e200c00 | (m)<<16 | (n)<<5 | (d))

// ROW adds the costs of the two lanes in the next row at R1 to the 32 distances in V2 and V3.
#define ROW(low, high) \
	VLD1.P 32(R1), [V4.B16, V5.B16]   \
	VUSHR  $4, V4.B16, V6.B16         \
	VUSHR  $4, V5.B16, V7.B16         \
	VAND   V0.B16, V4.B16, V4.B16     \
	VAND   V0.B16, V5.B16, V5.B16     \
	VTBL   V4.B16, [low.B16], V4.B16  \
	VTBL   V5.B16, [low.B16], V5.B16  \
	VTBL   V6.B16, [high.B16], V6.B16 \
	VTBL   V7.B16, [high.B16], V7.B16 \
	UQADD_B16(6, 4, 4)                \
	UQADD_B16(7, 5, 5)                \
	UQADD_B16(4, 2, 2)                \
	UQADD_B16(5, 3, 3)

// func nextNEON(costs *[16][16]uint8, blocks *Block, count int, below uint8, distances *[32]uint8) (block int, near uint32)
TEXT ·nextNEON(SB), NOSPLIT, $0-52
	MOVD   costs+0(FP), R0
	MOVD   blocks+8(FP), R1
	MOVD   count+16(FP), R2
	MOVBU  below+24(FP), R3
	VLD1.P 64(R0), [V16.B16, V17.B16, V18.B16, V19.B16]
	VLD1.P 64(R0), [V20.B16, V21.B16, V22.B16, V23.B16]
	VLD1.P 64(R0), [V24.B16, V25.B16, V26.B16, V27.B16]
	VLD1   (R0), [V28.B16, V29.B16, V30.B16, V31.B16]
	VMOVI  $15, V0.B16
	VDUP   R3, V1.B16
	MOVD   $0x8040201008040201, R3
	VDUP   R3, V8.D2 // the bit of each seed within a byte of near
	MOVD   $0, R4

loop:
	VMOVI $0, V2.B16
	VMOVI $0, V3.B16
	ROW(V16, V17)
	ROW(V18, V19)
	ROW(V20, V21)
	ROW(V22, V23)
	ROW(V24, V25)
	ROW(V26, V27)
	ROW(V28, V29)
	ROW(V30, V31)
	VUMAX V1.B16, V2.B16, V4.B16
	VUMAX V1.B16, V3.B16, V5.B16
	VCMEQ V2.B16, V4.B16, V4.B16 // where the distance is at least the bound
	VCMEQ V3.B16, V5.B16, V5.B16
	VAND  V8.B16, V4.B16, V4.B16
	VAND  V8.B16, V5.B16, V5.B16
	VADDP V5.B16, V4.B16, V4.B16
	VADDP V4.B16, V4.B16, V4.B16
	VADDP V4.B16, V4.B16, V4.B16
	VMOV  V4.S[0], R3
	MVNW  R3, R3
	CBNZW R3, done
	ADD   $1, R4
	CMP   R2, R4
	BLT   loop

done:
	MOVD distances+32(FP), R0
	VST1 [V2.B16, V3.B16], (R0)
	MOVD R4, block+40(FP)
	MOVW R3, near+48(FP)
	RET
