"""Say in one line what each measure means, for the Calculator sheet and docs/functions.md."""

MEANINGS = {
    "service_level": "Share of offered calls answered in time",
    "abandon": "Share of offered calls that hang up, at once or later",
    "asa": "Mean wait of answered calls, in seconds",
    "occupancy": "Share of agents' time spent on calls",
    "p_wait": "Share of offered calls that find every agent busy",
    "p_block": "Share of all attempts that find every line busy",
    "p_balk": "Share of offered calls that hang up at once",
    "p_no_wait": "Of those who do not balk, the share answered at once",
    "p_abandon": "Of those who do not balk, the share that hang up",
    "queue_mean": "Mean number of callers waiting",
    "queue_var": "Variance of the number waiting",
    "system_mean": "Mean number of callers waiting or being served",
    "wait_served_mean": "Mean wait of those answered, in seconds",
    "wait_served_var": "Variance of the wait of those answered",
    "wait_abandoned_mean": "Mean wait of those who leave the queue, in seconds",
    "wait_abandoned_var": "Variance of the wait of those who leave the queue",
    "served_within": "Of those answered, the share answered in time",
    "abandoned_within": "Of those who leave the queue, the share gone by that time",
}
