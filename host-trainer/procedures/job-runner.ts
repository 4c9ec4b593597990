/** Slow steps by name. They take and give only plain data, so that another thread can do them. */
export type JobTable<Jobs> = { [Name in keyof Jobs]: (...args: never[]) => unknown };

export interface JobRunner<Jobs extends JobTable<Jobs>> {
  run<Name extends keyof Jobs>(name: Name, ...args: Parameters<Jobs[Name]>): Promise<ReturnType<Jobs[Name]>>;
  close(): Promise<void>;
}

/** Does the jobs on the calling thread, which does nothing else meanwhile. */
export function runInline<Jobs extends JobTable<Jobs>>(jobs: Jobs): JobRunner<Jobs> {
  return {
    run: (name, ...args) => new Promise((resolve) => resolve(jobs[name](...(args as never[])) as never)),
    close: () => Promise.resolve(),
  };
}
