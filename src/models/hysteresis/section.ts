import { z } from 'zod';

export const hysteresisSectionSchema = z.strictObject({});
