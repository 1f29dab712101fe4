! Arrays that are strided, reversed, reshaped, allocated, pointed at, or none of these.
module shapes
  implicit none
  type point
    integer :: id
    real(8) :: at(0:1)
  end type
  type bag
    integer :: tag
    integer, allocatable :: ids(:)
    real, pointer :: seen(:) => null()
    character(len=4) :: label
  end type
  type shelf
    type(bag) :: top
    type(bag), allocatable :: bags(:)
  end type
  integer, allocatable :: kept(:)
contains
  subroutine work(row, back, block, words, title, ids, open_ended)
    integer :: row(:), back(:), block(:, :), ids(:), open_ended(*)
    character(len=*) :: words(:), title
    integer :: bounded(-1:1), plane(2, 0:2), i
    integer, allocatable :: never(:), freed(:), none(:), cube(:, :, :)
    integer, allocatable, target :: long(:)
    integer, pointer :: every_third(:), loose(:), mirrored(:, :)
    integer, target :: square(3, 3)
    real, target :: reals(4)
    character(len=:), allocatable :: grown
    logical :: flags(2)
    complex :: wave(2)
    type(point) :: points(2)
    type(bag), target :: one, bags(3)
    type(bag), pointer :: chosen
    type(shelf) :: rack

    bounded = [7, 8, 9]
    plane = reshape([1, 2, 3, 4, 5, 6], [2, 3])
    allocate(freed(2), none(0), cube(2, 1, 5:6))
    deallocate(freed)
    cube = reshape([1, 2, 3, 4], [2, 1, 2])
    long = [(i, i = 1, 90000)]
    every_third => long(3::3)
    nullify(loose)
    square = reshape([(i, i = 1, 9)], [3, 3])
    mirrored => square(3:1:-2, 3:2:-1)
    reals = [0.5, 1.5, 2.5, 3.5]
    grown = 'grown'
    flags = [.true., .false.]
    wave = [(1, 2), (3, 4)]
    points = [point(1, [0.5, 1.5]), point(2, [2.5, 3.5])]
    one = bag(1, [1, 2], null(), 'one')
    one%seen => reals(4:1:-2)
    bags(1) = bag(2, [3, 4], null(), 'two')
    bags(2) = bag(3, [5, 6], null(), 'six')
    bags(3)%tag = 4
    bags(3)%label = 'none'
    chosen => bags(2)
    rack%top = bags(1)
    rack%bags = bags(2:3)
    kept = [11, 12]
    if (allocated(never)) stop
    print *, 'row', row, 'ids', one%ids, 'back', back  ! @look
  end subroutine
end module

program main
  use shapes
  implicit none
  integer :: grid(3, 3), line(4), i
  character(len=3) :: words(3) = ['ash', 'elm', 'oak']
  type(point), target :: points(2)
  integer, pointer :: ids(:)
  grid = reshape([(i, i = 1, 9)], [3, 3])
  line = [1, 2, 3, 4]
  points%id = [21, 22]
  ids => points%id
  call work(grid(1, :), line(4:1:-1), grid(2:3, 1:3:2), words(1:3:2), 'a title', ids, line)
  print *, 'grid', grid
end program
