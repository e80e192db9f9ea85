// Package mixed finds what was heard in a recording. One voice goes to package sung (recording.go). A mix is cut into
// passages, whose evidence is pooled (pool.go), and each goes through these stages, in the rounds of sound.go:
//
//  1. lines: the lead, and the other notes strung together in several ways (lines.go).
//  2. guess: a seed of a window of a line fixes a place, a tempo and a key for the whole passage (guess.go).
//     If somebody sings, package sung adds its own (voice.go).
//  3. quick test: the seed's line, and then all the notes of its score, are followed through the evidence
//     for each pitch and pitch class (quicktest.go, evidence.go).
//  4. alignment: the best are followed again, with several choices kept open (alignment.go).
//  5. score: clues from the alignment are weighed (score.go).
//
// Only the seeds need notes to be heard rightly. From the quick test on, the score says which notes to listen
// for, and those are found even where they were too faint to be named.
package mixed
