import { z } from 'zod';

export const rotationalSectionSchema = z.strictObject({});
