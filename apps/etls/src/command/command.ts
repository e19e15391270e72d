import type { EtlDeclaration } from '#bus';

/** A program that is run as an ETL. */
export interface CommandEntry {
  /** Also the name of its queue. */
  name: string;
  stage: number;
  fileTypes: number[];
  opens: number[];
  /** The program and its arguments, which may hold `{file}` and `{out}`. */
  run: string[];
  /** Where the program starts. */
  folder: string;
  /** What its standard output is. */
  output: 'ignore' | 'text' | 'json' | 'tags';
  /** Of the files that it leaves in `{out}`. */
  origin: 'expanded' | 'carved' | 'generated';
  successCodes: number[];
  /** For one file, in milliseconds. */
  timeLimit: number;
  /** One process handles file after file. */
  stays: boolean;
}

export function declarationOf({
  name,
  stage,
  fileTypes,
  opens,
}: CommandEntry): EtlDeclaration & Pick<CommandEntry, 'fileTypes' | 'opens'> {
  return { name, queue: name, stage, fileTypes, opens };
}
