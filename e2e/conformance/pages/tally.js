// Counts the checks of one case, in Node or in a page.
const MESSAGES_KEPT = 40;

export function createTally() {
  const outcome = { passed: 0, failed: 0, messages: [] };
  let end;
  return {
    ended: new Promise((resolve) => (end = () => resolve(outcome))),
    end,
    pass: () => void outcome.passed++,
    fail(message) {
      if (outcome.failed++ < MESSAGES_KEPT) outcome.messages.push(String(message));
    },
  };
}
