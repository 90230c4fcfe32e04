/** A whole plug-in in one class, to copy from. */
@NullMarked
package dev.sluice.example;

import org.jspecify.annotations.NullMarked;
