/**
 * Readers that the step {@code text} finds by their property {@code sluice.reads}. Each is a
 * transform from a document to its text in UTF-8.
 */
@NullMarked
package dev.sluice.step.office.internal;

import org.jspecify.annotations.NullMarked;
