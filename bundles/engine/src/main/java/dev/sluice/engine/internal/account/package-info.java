/** What a job leaves besides its output: the input that failed, and a line for each attempt. */
@NullMarked
package dev.sluice.engine.internal.account;

import org.jspecify.annotations.NullMarked;
