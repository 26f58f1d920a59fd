"""Turn what people type or save into checked values.

`declarations` has the table of every input. Each input has a kind (`kinds`), which reads a typed value with
one of the parsers: `numbers`, `durations`, `distribution_text`, `shift_text` or `list_text`. `options`
gathers the values for a formula, and `settings` and `settings_file` gather those for a job.

Throughout, a parser's parameter `name` is what its error messages call the value, such as "aht".
A bare number is one with no unit and no % sign.
"""
