# packaging/release runs this, once it has staged the completions and the notices.
version: 2
project_name: melodyfind

snapshot:
  version_template: "{{ .Env.VERSION }}"

builds:
  - main: ./cmd/melodyfind
    env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    ldflags: [-s -w]
    mod_timestamp: "{{ .CommitTimestamp }}"

archives:
  - name_template: '{{ .ProjectName }}_{{ .Version }}_{{ if eq .Os "darwin" }}macos{{ else }}{{ .Os }}{{ end }}_{{ .Arch }}'
    wrap_in_directory: true
    format_overrides:
      - goos: windows
        formats: [zip]
    files:
      - README.md
      - docs/*
      - examples/*.mid
      - examples/*.wav
      - examples/README.md
      - { src: packaging/staged/completions/*, dst: completions, strip_parent: true }
      - { src: packaging/staged/THIRD-PARTY-NOTICES.txt, strip_parent: true }

nfpms:
  - formats: [deb]
    file_name_template: "{{ .ConventionalFileName }}"
    # dpkg wants this field, and the project has no address.
    maintainer: '{{ envOrDefault "MAINTAINER" "melodyfind" }}'
    section: sound
    priority: optional
    description: |-
      find a hummed, played or typed tune in MIDI files
      Shows which scores of a collection hold a melody, and where, and the motifs
      that repeat within a score, in a terminal or in a browser.
    suggests: [ffmpeg]
    contents:
      - { src: packaging/staged/completions/melodyfind.bash, dst: /usr/share/bash-completion/completions/melodyfind }
      - { src: packaging/staged/completions/melodyfind.zsh, dst: /usr/share/zsh/vendor-completions/_melodyfind }
      - { src: packaging/staged/completions/melodyfind.fish, dst: /usr/share/fish/vendor_completions.d/melodyfind.fish }
      - { src: packaging/staged/THIRD-PARTY-NOTICES.txt, dst: /usr/share/doc/melodyfind/THIRD-PARTY-NOTICES.txt }
      - { src: README.md, dst: /usr/share/doc/melodyfind/README.md }
      - { src: docs, dst: /usr/share/doc/melodyfind/docs, type: tree }
      - { src: examples/hum.wav, dst: /usr/share/doc/melodyfind/examples/hum.wav }

checksum:
  name_template: checksums.txt

changelog:
  disable: true

release:
  disable: true
