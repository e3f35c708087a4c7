package dev.discern.cli.sources;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.discern.testing.StandInRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.values.ValuesWriter;
import org.apache.parquet.column.values.plain.BooleanPlainValuesWriter;
import org.apache.parquet.column.values.plain.PlainValuesWriter;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridValuesWriter;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;
import org.apache.parquet.io.api.Binary;

/** A table in each form that it can reach Discern in. A row has no entry for a null. */
record SqlTable(List<Column> columns, List<Map<String, Object>> rows) {
  /** As {@code COPY ... WITH (FORMAT csv, HEADER)} writes it. */
  byte[] csv() {
    StringBuilder text =
        new StringBuilder(columns.stream().map(Column::name).collect(joining(",", "", "\n")));
    for (Map<String, Object> row : rows) {
      text.append(
          columns.stream()
              .map(column -> cell(column, row.get(column.name())))
              .collect(joining(",", "", "\n")));
    }
    return text.toString().getBytes(UTF_8);
  }

  private static String cell(Column column, Object value) {
    if (value == null) {
      return "";
    }
    String text = column.copyText(value);
    return text.matches("[^\",\r\n]+") ? text : '"' + text.replace("\"", "\"\"") + '"';
  }

  /** One row group, with one plain page for each column. */
  byte[] parquet() throws IOException {
    byte[] magic = "PAR1".getBytes(US_ASCII);
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.write(magic);
    List<SchemaElement> schema =
        new ArrayList<>(List.of(new SchemaElement("row").setNum_children(columns.size())));
    List<ColumnChunk> chunks = new ArrayList<>();
    for (Column column : columns) {
      SchemaElement element = column.parquet().setRepetition_type(FieldRepetitionType.OPTIONAL);
      schema.add(element);
      int start = file.size();
      BytesInput page = page(column, element.getType());
      Util.writePageHeader(
          new PageHeader(PageType.DATA_PAGE, (int) page.size(), (int) page.size())
              .setData_page_header(
                  new DataPageHeader(rows.size(), Encoding.PLAIN, Encoding.RLE, Encoding.RLE)),
          file);
      page.writeAllTo(file);
      int size = file.size() - start;
      chunks.add(
          new ColumnChunk(start)
              .setMeta_data(
                  new ColumnMetaData(
                      element.getType(),
                      List.of(Encoding.PLAIN),
                      List.of(column.name()),
                      CompressionCodec.UNCOMPRESSED,
                      rows.size(),
                      size,
                      size,
                      start)));
    }
    int end = file.size();
    Util.writeFileMetaData(
        new FileMetaData(1, schema, rows.size(), List.of(new RowGroup(chunks, end, rows.size()))),
        file);
    BytesUtils.writeIntLittleEndian(file, file.size() - end);
    file.write(magic);
    return file.toByteArray();
  }

  private BytesInput page(Column column, Type type) {
    HeapByteBufferAllocator heap = new HeapByteBufferAllocator();
    ValuesWriter present = new RunLengthBitPackingHybridValuesWriter(1, 64, 1 << 20, heap);
    ValuesWriter values =
        type == Type.BOOLEAN
            ? new BooleanPlainValuesWriter()
            : new PlainValuesWriter(64, 1 << 20, heap);
    for (Map<String, Object> row : rows) {
      present.writeInteger(row.containsKey(column.name()) ? 1 : 0);
      if (row.containsKey(column.name())) {
        Object value = column.counted(row.get(column.name()));
        switch (type) {
          case BOOLEAN -> values.writeBoolean((boolean) value);
          case INT32 -> values.writeInteger((int) value);
          case INT64 -> values.writeLong((long) value);
          case FLOAT -> values.writeFloat((float) value);
          case DOUBLE -> values.writeDouble((double) value);
          default ->
              values.writeBytes(
                  value instanceof BigDecimal number
                      ? Binary.fromConstantByteArray(number.unscaledValue().toByteArray())
                      : Binary.fromString((String) value));
        }
      }
    }
    return BytesInput.concat(present.getBytes(), values.getBytes());
  }

  /** Debezium's events for the inserts, as Kafka Connect's own converter writes them. */
  List<byte[]> jsonEvents() {
    SchemaBuilder fields = SchemaBuilder.struct().optional();
    columns.forEach(column -> fields.field(column.name(), column.debezium().optional().build()));
    Schema value = fields.build();
    Schema event =
        SchemaBuilder.struct()
            .field("before", value)
            .field("after", value)
            .field("op", Schema.STRING_SCHEMA)
            .build();
    List<byte[]> events = new ArrayList<>();
    try (JsonConverter converter = new JsonConverter()) {
      converter.configure(Map.of(), false);
      for (Map<String, Object> row : rows) {
        Struct after = new Struct(value);
        filled(row)
            .forEach(column -> after.put(column.name(), column.debezium(row.get(column.name()))));
        events.add(
            converter.fromConnectData(
                "table", event, new Struct(event).put("after", after).put("op", "c")));
      }
    }
    return events;
  }

  /** The same events in Avro, with the schema that Connect's Avro converters register. */
  List<byte[]> avroEvents(StandInRegistry registry) throws IOException {
    org.apache.avro.Schema event =
        registry.register(
            1,
            """
            {'type':'record','name':'Envelope','fields':[
              {'name':'before','type':['null',{'type':'record','name':'Value','fields':[%s]}]},
              {'name':'after','type':['null','Value']},{'name':'op','type':'string'}]}
            """
                .formatted(columns.stream().map(SqlTable::avroField).collect(joining(","))));
    List<byte[]> events = new ArrayList<>();
    for (Map<String, Object> row : rows) {
      GenericData.Record after =
          new GenericData.Record(event.getField("after").schema().getTypes().get(1));
      for (Column column : filled(row)) {
        Object value = column.debezium(row.get(column.name()));
        after.put(
            column.name(),
            value instanceof BigDecimal number
                ? ByteBuffer.wrap(number.unscaledValue().toByteArray())
                : value);
      }
      GenericData.Record record = new GenericData.Record(event);
      record.put("after", after);
      record.put("op", "c");
      ByteArrayOutputStream datum = new ByteArrayOutputStream();
      new GenericDatumWriter<>(event)
          .write(record, EncoderFactory.get().directBinaryEncoder(datum, null));
      events.add(StandInRegistry.frame(1, datum.toByteArray()));
    }
    return events;
  }

  private static String avroField(Column column) {
    Schema connect = column.debezium();
    String type =
        switch (connect.type()) {
          case INT32 -> "'int'";
          case INT64 -> "'long'";
          case FLOAT32 -> "'float'";
          case FLOAT64 -> "'double'";
          case BYTES -> "'bytes','logicalType':'decimal','precision':38,'scale':" + Column.SCALE;
          default -> "'" + connect.type().name().toLowerCase(Locale.ROOT) + "'";
        };
    String name = connect.name() == null ? "" : ",'connect.name':'" + connect.name() + "'";
    return "{'name':'%s','type':['null',{'type':%s%s}]}".formatted(column.name(), type, name);
  }

  private List<Column> filled(Map<String, Object> row) {
    return columns.stream().filter(column -> row.containsKey(column.name())).toList();
  }
}
