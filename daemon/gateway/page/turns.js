// A browser keeps only six connections to a host, and STOP needs one of them. So of all the windows that are on show,
// only the two oldest may hold a stream open. The others ask for one status at a time.

const mostStreams = 2;
const own = Date.now() + Math.random();
/** When each other window was last heard from, by its age. */
const others = new Map();
const channel = window.BroadcastChannel && new BroadcastChannel('sterild');

const announce = () => document.hidden || channel?.postMessage(own);
channel?.addEventListener('message', ({data}) => {
  if (!others.has(data)) announce();
  others.set(data, performance.now());
});
setInterval(announce, 1000);
document.addEventListener('visibilitychange', announce);
announce();

export function mayStream() {
  for (const [age, heardAt] of others) {
    if (performance.now() - heardAt > 3000) others.delete(age);
  }
  return [...others.keys()].filter((age) => age < own).length < mostStreams;
}
