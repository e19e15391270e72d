import { config } from 'zod';

// zod would otherwise try `new Function` as the contract loads, which the security policy reports.
config({ jitless: true });
