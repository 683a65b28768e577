/** Every signal that ends a process and can be caught. Each must leave the outputs at zero. */
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGBREAK'] as const;
