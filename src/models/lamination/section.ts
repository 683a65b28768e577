import { z } from 'zod';

export const laminationSectionSchema = z.strictObject({});
