/** Slow steps by name. They take and give only plain data, so that another thread can do them. */
export type TaskTable<Tasks> = { [Name in keyof Tasks]: (...args: never[]) => unknown };

export interface TaskRunner<Tasks extends TaskTable<Tasks>> {
  run<Name extends keyof Tasks>(
    name: Name,
    ...args: Parameters<Tasks[Name]>
  ): Promise<ReturnType<Tasks[Name]>>;
  close(): Promise<void>;
}

/** Does the tasks on the calling thread, which does nothing else meanwhile. */
export function runInline<Tasks extends TaskTable<Tasks>>(tasks: Tasks): TaskRunner<Tasks> {
  return {
    run: (name, ...args) => new Promise((resolve) => resolve(tasks[name](...(args as never[])) as never)),
    close: () => Promise.resolve(),
  };
}
