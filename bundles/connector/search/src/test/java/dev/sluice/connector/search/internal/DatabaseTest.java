package dev.sluice.connector.search.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DatabaseTest {
  private static final String WRITE = "INSERT INTO texts VALUES (zeroblob(99999))";

  private Path file;
  private Database database;

  @BeforeEach
  void open(@TempDir Path folder) {
    file = folder.resolve(Index.FILE);
    database = new Database(file);
    database.execute("CREATE TABLE texts (text NOT NULL)");
  }

  @AfterEach
  void close() {
    database.close();
  }

  @Test
  void commitAsksTheDriveToEmptyItsCache() {
    assertThat(database.query("PRAGMA fullfsync", row -> row.getInt(1))).containsExactly(1);
  }

  /** SQLite answers these settings with the codes of a full disk and of a read-only one. */
  @ParameterizedTest
  @CsvSource({"max_page_count = 1, max_page_count = 999", "query_only = 1, query_only = 0"})
  void diskThatTakesNothingIsAnOutageThatPasses(String trouble, String relief) {
    database.execute("PRAGMA " + trouble);
    assertThatThrownBy(() -> write(WRITE)).isInstanceOf(OutageException.class);
    database.execute("PRAGMA " + relief);
    write(WRITE);
    assertThat(database.query("SELECT count(*) FROM texts", row -> row.getInt(1)))
        .containsExactly(1);
  }

  @Test
  void anotherWritersLockIsAnOutage() {
    database.execute("PRAGMA busy_timeout = 0");
    try (var other = new Database(file)) {
      other.inTransaction(
          () -> assertThatThrownBy(() -> write(WRITE)).isInstanceOf(OutageException.class));
    }
  }

  @Test
  void refusedRowIsNoOutage() {
    assertThatThrownBy(() -> write("INSERT INTO texts VALUES (NULL)"))
        .isExactlyInstanceOf(StreamException.class);
  }

  private void write(String sql) {
    database.inTransaction(() -> database.execute(sql));
  }
}
