// Qt's core types, for Qt 5 and Qt 6. Stop in ready.
#include <QAtomicInt>
#include <QBitArray>
#include <QByteArray>
#include <QContiguousCache>
#include <QDate>
#include <QHash>
#include <QMap>
#include <QPoint>
#include <QPointer>
#include <QQueue>
#include <QScopedPointer>
#include <QSet>
#include <QSharedPointer>
#include <QStack>
#include <QStringList>
#include <QUrl>
#include <QVarLengthArray>
#include <QVariant>
#include <QVector>
#include <cstring>
#if QT_VERSION_MAJOR == 5
#include <QLinkedList>
#endif

struct Wide { long a, b; };
struct Small { int n; };
struct Movable { int n; };
Q_DECLARE_TYPEINFO(Movable, Q_MOVABLE_TYPE);
// GDB takes it to be aligned as an int is.
struct __attribute__((packed)) Packed { char c; int n; };
struct Shared : QSharedData { int n = 8; };

QString text = QString::fromUtf8("héllo 😀"), nullText, literal = QStringLiteral("literal"), longText(3000, QChar('x'));
const QChar units[] = {QChar('r'), QChar('a'), QChar('w'), QChar('!')};
QString rawText = QString::fromRawData(units, 3);
QStringView textView(units, 2);
QLatin1String latin("latin");
QByteArray bytes("bytes"), binary("a\0b", 3), nullBytes;
QList<int> numbers{1, 2, 3, 4}, noNumbers, manyNumbers;
QList<Wide> wides{{1, 2}, {3, 4}};
QList<Small> smalls{{5}, {6}};
QList<Movable> movables{{7}, {8}};
QList<const char *> pointers{"p"};
QList<QMap<int, int>> maps{{{1, 2}}};
QList<QMultiHash<int, int>> hashes{{{3, 4}}};
QList<QSet<int>> sets{{5}};
QStringList words{"elm", "oak"};
QVector<double> vector{1.5, 2.5};
QStack<int> stack;
QQueue<int> queue;
QVarLengthArray<int, 2> inPlace{1}, spilled{1, 2, 3};
QContiguousCache<int> wrapped(3);
QMap<int, QString> map{{2, "two"}, {1, "one"}, {3, "three"}}, noMap;
QMap<char, double> padded{{'a', 1.5}};
QMap<char, Packed> packedMap{{1, {2, 3}}};
QHash<char, Packed> packedHash{{1, {2, 3}}};
QMap<int, int> largeMap;
QMultiMap<int, int> multiMap{{1, 5}, {1, 5}, {2, 6}};
QHash<QString, int> hash{{"elm", 5}, {"oak", 6}}, noHash;
QHash<int, int> largeHash;
QMultiHash<int, int> multiHash{{1, 5}, {1, 6}, {2, 7}};
QSet<int> set{4, 5}, noSet;
QSharedPointer<int> shared(new int(7)), noShared;
QWeakPointer<int> weak = shared, expired;
QScopedPointer<int> scoped(new int(9));
QSharedDataPointer<Shared> sharedData(new Shared);
QAtomicInt atomic(3);
QDate date(2024, 2, 29), noDate;
QTime timeOfDay(13, 5, 9, 7);
QVariant noVariant, variantInt(42), variantBool(true), variantDouble(1.5), variantLong(-5000000000LL), variantText(QString("elm")),
    variantBytes(QByteArray("oak")), variantWords(QStringList{"a"}), variantList(QVariantList{1, QString("b")}),
    variantMap(QVariantMap{{"k", 2}}), variantOther(QPoint(1, 2));

QString cutText("an elm tree");
QStringView noView;
QByteArray cutBytes("an elm tree"), longBytes(3000, 'y');
QVector<int> noVector, cutVector{1, 2, 3, 4}, longVector(3000, 7);
QVarLengthArray<int, 2> noArray, shrunk{1, 2, 3};
QContiguousCache<int> noCache, prepended(3), longCache(1000);
QMap<int, int> emptiedMap{{1, 2}};
QMultiMap<int, int> noMultiMap;
QMultiHash<int, int> noMultiHash, cutMultiHash{{1, 5}, {1, 6}, {2, 7}};
QSet<int> largeSet;
QPointer<QObject> watching(new QObject), orphaned(new QObject), noWatching;
QExplicitlySharedDataPointer<Shared> explicitData(new Shared);
QScopedArrayPointer<int> scopedArray(new int[2]{3, 4});
QAtomicPointer<int> atomicPointer(new int(6));
QChar letter(0xe9);
enum Right { Read = 1, Write = 2, Run = 4 };
QFlags<Right> rights = QFlags<Right>(Read) | Run;
QBitArray bits(11), noBits, wholeByte(8, true);
QUrl url("https://kim@example.org:8443/a/b?q=1#top"), fileUrl = QUrl::fromLocalFile("/etc"), noUrl;
QDateTime moment(date, timeOfDay, Qt::UTC), localMoment(QDate(1969, 7, 20), QTime(20, 17)), noMoment,
    offsetMoment(date, timeOfDay, Qt::OffsetFromUTC, 3600);
QVariant variantUrl(fileUrl);
#if QT_VERSION_MAJOR == 5
QStringRef textRef(&text, 1, 3), noRef;
QLinkedList<int> linked{1, 2, 3}, noLinked;
#endif

alignas(16) unsigned char garbage[128];
QString &wildText = *(QString *)garbage;
QList<int> &wildList = *(QList<int> *)garbage;
QMap<int, int> &wildMap = *(QMap<int, int> *)garbage;
QHash<int, int> &wildHash = *(QHash<int, int> *)garbage;
auto &wildBytes = *(QByteArray *)garbage;
auto &wildView = *(QStringView *)garbage;
auto &wildVector = *(QVector<int> *)garbage;
auto &wildArray = *(QVarLengthArray<int, 2> *)garbage;
auto &wildCache = *(QContiguousCache<int> *)garbage;
auto &wildMultiMap = *(QMultiMap<int, int> *)garbage;
auto &wildMultiHash = *(QMultiHash<int, int> *)garbage;
auto &wildSet = *(QSet<int> *)garbage;
auto &wildBits = *(QBitArray *)garbage;
auto &wildUrl = *(QUrl *)garbage;
auto &wildVariant = *(QVariant *)garbage;

extern "C" __attribute__((noinline)) void ready() { asm volatile("" : : : "memory"); }

int main() {
  memset(garbage, 0xa5, sizeof garbage);
  numbers.removeFirst();
  numbers.removeAt(1);
  stack.push(1);
  for (int i = 1; i <= 5; i++) queue.enqueue(i), wrapped.append(i);
  queue.dequeue();
  map.remove(3);
  hash.remove("oak");
  for (int i = 0; i < 3000; i++) manyNumbers.append(i), largeMap[i] = largeHash[i] = 2 * i;
  for (int i = 1000; i < 3000; i++) largeMap.remove(i), largeHash.remove(i);
  expired = QSharedPointer<int>(new int(1));
  cutText.remove(0, 3).chop(5), cutBytes.remove(0, 3).chop(5);
  cutVector.removeFirst(), cutVector.removeLast(), shrunk.remove(0, 2);
  for (int i = 1; i <= 5; i++) prepended.prepend(i);
  for (int i = 0; i < 2500; i++) longCache.append(i), largeSet.insert(i);
  for (int i = 1000; i < 2500; i++) largeSet.remove(i);
  emptiedMap.remove(1), cutMultiHash.remove(1, 5), cutMultiHash.remove(2);
  delete orphaned;
  bits.setBit(1), bits.setBit(10);
#if QT_VERSION_MAJOR == 5
  linked.removeOne(2);
#endif
  ready();
}
