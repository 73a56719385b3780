export function prune(jobs) {
  for (let i = 0; i < jobs.length; i++) {
    if (jobs[i].done) jobs.splice(i, 1);
  }
}
