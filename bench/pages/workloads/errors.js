const MAX_WAIT_MS = 5_000;

/**
 * Returns a function to call after each run of frames. It throws if there has been an error or, for a workload that
 * `fails`, if there has been none. Errors are not counted, since Firefox fires no event for one that repeats the last.
 */
export function watchErrors(device, fails) {
  let failure;
  let awaitingError = fails;
  device.lost.then(({ message }) => (failure ??= `The device was lost: ${message}`));
  device.onuncapturederror = (event) => {
    awaitingError = false;
    if (fails) event.preventDefault();
    else failure ??= event.error.message;
  };

  return async () => {
    // An error may arrive after its frame's work is done.
    const deadline = performance.now() + MAX_WAIT_MS;
    while (awaitingError && !failure) {
      if (performance.now() > deadline) failure = 'The frames were meant to fail, but caused no error.';
      else await new Promise((resolve) => setTimeout(resolve, 10));
    }
    if (failure) throw new Error(failure);
  };
}
