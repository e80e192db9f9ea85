package main

var motifsCommand = command{name: "motifs"}
