export interface EtlName {
  name: string;
  queue: string;
}

/** The ETL processes that the program around the server keeps running, as `les up` does. */
export interface ProcessPool {
  /** Undefined for an ETL that is not one of its own. */
  countOf(etl: EtlName): number | undefined;
  mostOf(etl: EtlName): Promise<number>;
  /** Resolves once the count is saved and surplus processes have ended, or with why it is refused. */
  setCount(etl: EtlName, count: number): Promise<{ refused: string } | undefined>;
}

/** A shell command that starts one process of an ETL on this bus, if one is known. */
export type StartCommand = (etl: EtlName, modulePath?: string) => string | undefined;
