/** Steps that take archives apart into documents, documents into pages, and text into passages. */
@NullMarked
package dev.sluice.step.documents.internal;

import org.jspecify.annotations.NullMarked;
