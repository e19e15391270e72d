import type { FieldInfo, FieldSpec } from './fields.js';
import type { Members } from './members.js';
import type { AnyMessage, Delivery } from './messages.js';

export type Category = 'data' | 'status' | 'internal';

/** A message without its kind and its delivery. */
export type Payload<M> = M extends unknown ? Omit<M, 'kind' | keyof Delivery> : never;

type KeysOfAny<T> = T extends unknown ? keyof T & string : never;

/** How one kind of message maps onto the structure's members. */
export interface KindMapping<M extends AnyMessage> {
  name: M['kind'];
  /** Its number in the registry. Those below 100 are reserved. */
  number: number;
  category: Category;
  fields: Record<KeysOfAny<Payload<M>>, FieldSpec>;
  read(members: Members): Payload<M>;
  /** Members left out are zero. */
  write(message: M): Partial<Members>;
}

/** A kind of your own, known on the bus by its type number. */
export interface KindDefinition<M extends AnyMessage> extends KindMapping<M> {
  fileType: number;
}

/** What the registry tells about a kind. */
export interface KindInfo {
  name: string;
  number: number;
  category: Category;
  /** The type number that it is sent with, if it has one of its own. */
  fileType: number | null;
  fields: readonly FieldInfo[];
}
