// Turns the counts of successive polls into rates.
export const SAMPLES = 60;
const histories = new Map();
let now = 0;

/** Begins a poll, and forgets the counts that the one before it did not have. */
export function tick() {
  histories.forEach((history, key) => history.at(-1).time < now && histories.delete(key));
  now = performance.now();
}

/** Notes a count, and gives its growth per second between each two polls, oldest first. */
export function rates(key, count) {
  const history = [...(histories.get(key) ?? []).slice(-SAMPLES), { time: now, count }];
  histories.set(key, history);
  return history.slice(1).map((it, i) => Math.max(0, (1000 * (it.count - history[i].count)) / (it.time - history[i].time)));
}

/** The same as one figure, over the latest polls. */
export const rate = (key, count, polls) => mean(rates(key, count), polls);

/** Bytes come in bursts, so a figure that is shown spans a few polls. */
export function mean(all, polls = 3) {
  const latest = all.slice(-polls);
  return latest.reduce((sum, it) => sum + it, 0) / (latest.length || 1);
}
