/** Beside these, firmware that exits gives its own. */
export const EXIT = {
  success: 0,
  testFailed: 1,
  badInput: 2,
  /** A fault in cc26sim itself. */
  internalError: 70,
  timedOut: 124,
  cannotGoOn: 125,
  // As a shell reports a process that the signal ended.
  SIGHUP: 129,
  SIGINT: 130,
  SIGPIPE: 141,
  SIGTERM: 143,
} as const;
