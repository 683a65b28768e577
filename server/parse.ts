import { z } from 'zod';
import { InputError } from '../src/errors.js';
import { checkValue } from '../src/formats/schema-check.js';
import { nearestName } from '../src/text.js';
import { type Checked, REQUESTS, type RequestType } from './messages.js';

export type CheckedRequest<Types extends RequestType = RequestType> = {
  [Type in Types]: { type: Type; params: Checked<Type> };
}[Types];

const envelopeSchema = z.looseObject({ id: z.int() });
type Envelope = z.infer<typeof envelopeSchema>;

export function envelopeOf(text: string): Envelope {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new InputError('The message is not JSON. Send an object with an id and a type.');
  }
  return checkValue(value, envelopeSchema, 'The message');
}

export function checkRequest({ id, type, ...fields }: Envelope): CheckedRequest {
  if (typeof type !== 'string' || !Object.hasOwn(REQUESTS, type)) {
    const typed = typeof type === 'string' ? type.slice(0, 60) : '';
    throw new InputError(
      `Request ${id} has the unknown type "${typed}". The nearest is "${nearestName(typed, Object.keys(REQUESTS))}".`,
    );
  }
  // Nothing that comes with a stop may keep it from being obeyed.
  if (type === 'stop') return { type, params: {} };
  const params = checkValue<unknown>(fields, REQUESTS[type as RequestType], type);
  return { type, params } as CheckedRequest;
}
