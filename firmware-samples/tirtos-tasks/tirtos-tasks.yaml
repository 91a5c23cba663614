board: cc2650-launchpad
firmware: tirtos-tasks.elf
setup:
  - expect-output: starting the kernel
tests:
  - name: the clock flashes the green LED each second
    steps:
      - run-for: 550ms
      - expect: { led: green, equals: on }
      - run-for: 100ms
      - expect: { led: green, equals: off }
      - run-for: 3s
      - expect: { symbol: heartbeats, equals: 4 }

  - name: a press reaches the task that reports it
    steps:
      - run-for: 1s
      - press: left
      - expect-output: left button at
      - expect: { led: red, equals: on }
      - run-for: 200ms
      - press: right
      - expect-output: right button at
      - expect: { led: red, equals: off }

  - name: the wait for a press times out
    steps:
      - expect-output: no button for 5 s; 5 heartbeats so far
        within: 5.1s
