// Package mixed finds what was heard in a recording. One voice goes to package sung, and which stretches and
// ways of hearing are tried is settled in recording.go. Several notes at once go through these stages, in order:
//
//  1. lines: the notes are strung into melodies and basses, in many ways, as none is often right for long (lines.go).
//  2. seeds: the tree and its sketches give the places that fit each window of a line (tree.Seeder).
//  3. guess: a seed fixes a place, a tempo and a key for the whole sound (guess.go).
//  4. quick test: the seed's line, and then all the notes of its score, are followed through the evidence
//     for each pitch and pitch class (quicktest.go, evidence.go).
//  5. alignment: the best are followed again, with several choices kept open (alignment.go).
//  6. score: clues from the alignment are weighed (score.go).
//  7. confidence: the score is set against what wrong pieces reach (confidence.go).
//
// Only the seeds need notes to be heard rightly. From the quick test on, the score says which notes to listen
// for, and those are found even where they were too faint to be named. sound.go runs the stages in rounds.
package mixed
