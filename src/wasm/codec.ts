/** Copies values into a stage's memory and back, laid out as AssemblyScript does. */

/** A stage's memory during one call. */
export interface Space {
  readonly view: DataView;
  allocate(bytes: number): number;
  /** The input's records by address. One that comes back in the result is the same object again, unedited. */
  readonly inputs: Map<number, unknown>;
}

/** A value that takes `bytes` in a record. For all but numbers, these hold its address. */
export interface Codec<T> {
  readonly bytes: number;
  write(space: Space, at: number, value: T): void;
  read(space: Space, at: number): T;
}

export const int: Codec<number> = {
  bytes: 4,
  write: ({ view }, at, value) => view.setInt32(at, value, true),
  read: ({ view }, at) => view.getInt32(at, true),
};

export const real: Codec<number> = {
  bytes: 8,
  write: ({ view }, at, value) => view.setFloat64(at, value, true),
  read: ({ view }, at) => view.getFloat64(at, true),
};

export const flag: Codec<boolean> = {
  bytes: 1,
  write: ({ view }, at, value) => view.setUint8(at, Number(value)),
  read: ({ view }, at) => view.getUint8(at) !== 0,
};

/** A value that lives in a block of its own. */
export interface Block<T> extends Codec<T> {
  store(space: Space, value: T): number;
  load(space: Space, address: number): T;
}

function block<T>(store: Block<T>["store"], load: Block<T>["load"]): Block<T> {
  return {
    bytes: 4,
    store,
    load,
    write: (space, at, value) => space.view.setUint32(at, store(space, value), true),
    read: (space, at) => load(space, space.view.getUint32(at, true)),
  };
}

/** An array's length lies just before its entries. */
function array<T extends Int32Array | Float64Array>(
  View: new (buffer: ArrayBufferLike, address: number, length: number) => T,
): Block<T> {
  return block(
    (space, value) => {
      const address = space.allocate(value.byteLength);
      int.write(space, address - 4, value.length);
      new View(space.view.buffer, address, value.length).set(value);
      return address;
    },
    (space, address) => new View(space.view.buffer, address, int.read(space, address - 4)).slice() as T,
  );
}

export const ints = array<Int32Array>(Int32Array);
export const reals = array<Float64Array>(Float64Array);

/** The fields must be in the order in which their interface declares them. */
export function record<T>(fields: { readonly [Name in keyof T]-?: Codec<T[Name]> }): Block<T> {
  let size = 0;
  const layout = (Object.keys(fields) as (keyof T)[]).map((name) => {
    const codec = fields[name];
    const offset = Math.ceil(size / codec.bytes) * codec.bytes;
    size = offset + codec.bytes;
    return { name, codec, offset };
  });
  return block(
    (space, value) => {
      const address = space.allocate(size);
      for (const { name, codec, offset } of layout) codec.write(space, address + offset, value[name]);
      space.inputs.set(address, value);
      return address;
    },
    (space, address) => {
      if (space.inputs.has(address)) return space.inputs.get(address) as T;
      const value = {} as T;
      for (const { name, codec, offset } of layout) value[name] = codec.read(space, address + offset);
      return value;
    },
  );
}

/** Address 0 is undefined. */
export function optional<T>(present: Block<T>): Block<T | undefined> {
  return block(
    (space, value) => (value === undefined ? 0 : present.store(space, value)),
    (space, address) => (address === 0 ? undefined : present.load(space, address)),
  );
}
